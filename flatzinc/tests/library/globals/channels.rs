use super::{at, has, members, set_of};
use crate::case::{ABSENT, Case, case};

/// Whether `g[f[i]] = i` wherever `f[i]` passes `counts`. Each array comes with its first index.
fn undoes(
    (f, first): (&[i64], i64),
    g: (&[i64], i64),
    counts: fn(Option<i64>, i64) -> bool,
) -> bool {
    (first..).zip(f).all(|(i, &j)| at(g.0, g.1, j) == Some(i) || !counts(at(g.0, g.1, j), j))
}

fn are_inverse(f: (&[i64], i64), g: (&[i64], i64), counts: fn(Option<i64>, i64) -> bool) -> bool {
    undoes(f, g, counts) && undoes(g, f, counts)
}

/// An array that starts at 0, after writing `values` at `places` in order.
fn written(array: &[i64], places: &[i64], values: &[i64]) -> Option<Vec<i64>> {
    let mut array = array.to_vec();
    for (&place, &value) in places.iter().zip(values) {
        *array.get_mut(place as usize)? = value;
    }
    Some(array)
}

pub fn all() -> Vec<Case> {
    let (f, g) = ("f[0..1]: 2..5", "g[3..4]: -1..2");
    let (x, s, t) = ("x[1..2]: 0..2", "s: set of 1..2", "t: set of 0..2");
    let (old, new) = ("a[0..1]: 0..1", "z[0..1]: 0..1");
    let (places, values) = ("i[1..2]: 0..1", "v[1..2]: 0..1");
    let image = |x: &[i64], s: i64| set_of(members(s).iter().map(|&i| x[i as usize - 1]));
    let roots = |x: &[i64], t: i64| set_of((1..=2).filter(|&i| has(t, x[i as usize - 1])));
    let one = |[a, i, v, z]: [&[i64]; 4]| written(a, i, v).is_some_and(|array| array == z);
    let at_once = move |all @ [_, i, v, _]: [&[i64]; 4]| one(all) && (i[0] != i[1] || v[0] == v[1]);
    let mut cases = vec![
        case([f, g], "inverse(f, g)", |[f, g]| are_inverse((f, 0), (g, 3), |_, _| true)),
        case(["f[0..2]: 0..2"], "inverse(f, f) :: domain", |[f]| {
            undoes((f, 0), (f, 0), |_, _| true)
        }),
        case(["f[1..2]: 1..2", "g[1..2]: 0..2"], "g = inverse(f)", |[f, g]| {
            are_inverse((f, 1), (g, 1), |_, _| true)
        })
        .plain_only(),
        case(["f[1..2]: opt 1..2", "g[1..2]: opt 1..2"], "g = inverse(f)", |[f, g]| {
            are_inverse((f, 1), (g, 1), |_, j| j != ABSENT)
        })
        .plain_only(),
        case([f, g], "inverse_in_range(f, g)", |[f, g]| {
            are_inverse((f, 0), (g, 3), |found, _| found.is_some())
        }),
        case(["f[0..1]: set of 1..3", "g[1..2]: set of 0..1"], "inverse_set(f, g)", |[f, g]| {
            (0..2).all(|i| {
                (1..4).all(|j| has(f[i as usize], j) == at(g, 1, j).is_some_and(|set| has(set, i)))
            })
        }),
        case(["x[0..1]: 1..3", "s[1..2]: set of 0..2"], "int_set_channel(x, s)", |[x, s]| {
            x.iter().all(|&j| j < 3)
                && (1..)
                    .zip(s)
                    .all(|(j, &set)| set == set_of((0..2).filter(|&i| x[i as usize] == j)))
        }),
        case([s, "p[0..2]: bool"], "link_set_to_booleans(s, p)", |[s, p]| {
            s[0] == set_of((0..3).filter(|&i| p[i as usize] == 1))
        }),
        case([x, s, t], "range(x, s, t)", move |[x, s, t]| t[0] == image(x, s[0])),
        case([x, s, t], "t = range(x, s)", move |[x, s, t]| t[0] == image(x, s[0])),
        case([x, s, t], "roots(x, s, t)", move |[x, s, t]| s[0] == roots(x, t[0])),
        case([x, s, t], "s = roots(x, t)", move |[x, s, t]| s[0] == roots(x, t[0])),
        case([old, "i: 0..1", "v: 0..2", new], "write(a, i, v, z)", one),
        case([old, "i: 0..1", "v: 0..2", new], "z = write(a, i, v)", one).plain_only(),
        case([old, places, values, new], "writes(a, i, v, z)", at_once),
        case([old, places, values, new], "z = writes(a, i, v)", at_once).plain_only(),
        case([old, places, values, new], "writes_seq(a, i, v, z)", one),
        case([old, places, values, new], "z = writes_seq(a, i, v)", one).plain_only(),
    ];
    for kind in ["-1..1", "bool", "set of 1..2"] {
        let (x, y) = (&*format!("x[2..3]: {kind}"), &*format!("y: {kind}"));
        cases.push(case([x, y, "i: 1..4"], "element(i, x, y)", move |[x, y, i]| {
            // In MiniZinc, a Boolean that is undefined is false.
            at(x, 2, i[0]).or((kind == "bool").then_some(0)) == Some(y[0])
        }));
        cases.push(case([x, y], "member(x, y)", |[x, y]| x.contains(&y[0])));
    }
    cases
}
