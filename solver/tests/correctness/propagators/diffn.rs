use microcp::fd::{BoolVar, IntVar, MAX_VALUE};
use microcp::kernel::{Engine, Outcome};
use microcp::propagators::{Relation, clause, diffn, diffn_nonstrict, linear_if};

use crate::driver::{Claim, Draw, Strength, check, check_by_diving};

/// The positions of a start and its size, and of the start that they may precede, in each of the four
/// ways to part each pair. The arrays x, y, width and height follow one another.
fn pairs(n: usize) -> impl Iterator<Item = [[usize; 3]; 4]> {
    let ways = move |i, j| [(i, j), (j, i), (n + i, n + j), (n + j, n + i)];
    let pairs = (0..n).flat_map(move |j| (0..j).map(move |i| ways(i, j)));
    pairs.map(move |ways| ways.map(|(first, second)| [first, first + 2 * n, second]))
}

fn a_clause_for_each_pair(cp: &mut Engine, x: &[IntVar], strict: bool) -> Outcome {
    for ways in pairs(x.len() / 4) {
        let mut literals = Vec::new();
        for [start, size, next] in ways.map(|way| way.map(|position| x[position])) {
            let is_so = BoolVar::new(cp);
            linear_if(cp, is_so, &[(1, start), (1, size), (-1, next)], Relation::LessEqual, 0)?;
            literals.push(is_so);
            literals.extend((!strict).then(|| size.at_most(0)));
        }
        clause(cp, &literals)?;
    }
    Ok(())
}

fn claim(draw: &mut Draw, n: usize) -> Claim {
    let (strict, origin) = (draw.one_in(2), draw.pick(&[0, -2, MAX_VALUE - 4]));
    let mut pools = vec![Vec::from_iter(origin..=origin + draw.int(1..=4)); 2 * n];
    let sizes = [vec![1], vec![2], vec![1, 2, 3], vec![0, 2], vec![1, 0, -1]];
    pools.extend((0..2 * n).map(|_| draw.pick(&sizes)));
    let holds = move |v: &[i64]| {
        let parts = |[start, size, next]: [usize; 3]| {
            v[start] + v[size] <= v[next] || !strict && v[size] == 0
        };
        v[2 * n..].iter().all(|&size| size >= 0) && pairs(n).all(|ways| ways.into_iter().any(parts))
    };
    let post = if strict { diffn } else { diffn_nonstrict };
    Claim::new(pools, Strength::Checking, holds, move |cp, x| {
        post(cp, &x[..n], &x[n..2 * n], &x[2 * n..3 * n], &x[3 * n..])
    })
    .subsuming(move |cp, x| a_clause_for_each_pair(cp, x, strict))
    // Posting measures the extent of each axis.
    .stronger_at_posting(move |_| n > 2)
}

#[test]
fn few_rectangles() {
    check(|draw| {
        let n = draw.below(5);
        claim(draw, n)
    });
}

#[test]
fn on_whole_domains() {
    check_by_diving(|draw| claim(draw, 4));
}

#[test]
fn a_full_column_pushes_a_rectangle_aside() {
    let cp = &mut Engine::new();
    let (zero, one) = (IntVar::constant(0), IntVar::constant(1));
    let x = [zero, zero, zero, IntVar::new(cp, 0..=5).unwrap()];
    let y = [(); 4].map(|()| IntVar::new(cp, 0..=2).unwrap());
    cp.enforce(|cp| diffn(cp, &x, &y, &[one; 4], &[one; 4])).unwrap();
    assert_eq!(x[3].min(cp), 1);
}
