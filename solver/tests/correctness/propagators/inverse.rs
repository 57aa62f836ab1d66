use microcp::fd::IntVar;
use microcp::kernel::Engine;
use microcp::propagators as post;

use crate::driver::{Claim, Strength, check};

#[test]
fn inverse() {
    check(|draw| {
        let n = draw.below(5);
        let pool = |i| [(i % n.max(1)) as i64].into_iter().chain(-1..=n as i64).collect();
        let undoes =
            move |f: &[i64], g: &[i64]| (0..).zip(f).all(|(i, &j)| g.get(j as usize) == Some(&i));
        let mirrors = |f: &[Vec<i64>], g: &[Vec<i64>]| {
            let agrees = |i, domain: &Vec<i64>, j: i64| {
                g[j as usize].contains(&i) && (domain.len() > 1 || g[j as usize].len() == 1)
            };
            (0..).zip(f).all(|(i, domain)| domain.iter().all(|&j| agrees(i, domain, j)))
        };
        Claim::new(
            Vec::from_iter((0..2 * n).map(pool)),
            Strength::Checking,
            move |v| undoes(&v[..n], &v[n..]) && undoes(&v[n..], &v[..n]),
            move |cp, x| post::inverse(cp, &x[..n], &x[n..]),
        )
        .ensuring(move |d| mirrors(&d[..n], &d[n..]) && mirrors(&d[n..], &d[..n]))
    });
}

#[test]
#[should_panic(expected = "inverse needs two arrays of one length")]
fn arrays_of_unequal_length() {
    let _ = post::inverse(&mut Engine::new(), &[IntVar::constant(0)], &[]);
}
