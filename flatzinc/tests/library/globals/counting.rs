use super::{count, has, members, pairs, present};
use crate::case::{ABSENT, Case, case};

const X: &str = "x[-1..1]: -1..2";
const O: &str = "o[0..2]: opt 0..1";
const P: &str = "p[0..2]: bool";
const S: &str = "s[0..2]: set of 1..2";
const N: &str = "n: 0..3";
const COUNTS: &str = "c[1..2]: -1..2";

fn differ(x: &[i64], except: &[i64]) -> bool {
    pairs(x.len(), |i, j| x[i] != x[j] || except.contains(&x[i]))
}

fn distinct(x: &[i64]) -> i64 {
    (0..x.len()).filter(|&i| !x[..i].contains(&x[i])).count() as i64
}

fn among(x: &[i64], values: &[i64]) -> i64 {
    values.iter().map(|&value| count(x, value)).sum()
}

pub fn all() -> Vec<Case> {
    [differences(), counts(), cardinalities()].into_iter().flatten().collect()
}

fn differences() -> Vec<Case> {
    let disjoint = |s: &[i64]| pairs(s.len(), |i, j| s[i] & s[j] == 0);
    vec![
        case([X], "all_different(x)", |[x]| differ(x, &[])),
        case([X], "alldifferent(x) :: bounds", |[x]| differ(x, &[])),
        case([X], "all_different([1000000 * v | v in x])", |[x]| differ(x, &[])),
        case([O], "all_different(o)", |[o]| differ(o, &[ABSENT])),
        case([S], "all_different(s)", |[s]| differ(s, &[])),
        case([X], "all_different(x, {-1, 1})", |[x]| differ(x, &[-1, 1])).current_only(),
        case([X], "all_different_except(x, {-1, 1})", |[x]| differ(x, &[-1, 1])),
        case([X], "all_different_except(x, 1..1000000000)", |[x]| differ(x, &[1, 2])),
        case([X], "all_different_except([100 * v | v in x], 1..2000)", |[x]| differ(x, &[1, 2])),
        case([X], "all_different_except_0(x)", |[x]| differ(x, &[0])),
        case([X], "symmetric_all_different(x)", |[x]| {
            (-1..).zip(x).all(|(i, &j)| super::at(x, -1, j) == Some(i))
        }),
        case([X], "all_equal(x)", |[x]| distinct(x) == 1),
        case([S], "all_equal(s)", |[s]| distinct(s) == 1),
        case([S], "all_disjoint(s)", move |[s]| disjoint(s)),
        case([S], "disjoint(s[0], s[2])", |[s]| s[0] & s[2] == 0),
        case([S], "at_most1(s)", |[s]| pairs(3, |i, j| members(s[i] & s[j]).len() <= 1)),
        case([S], "partition_set(s, 1..2)", move |[s]| disjoint(s) && s[0] | s[1] | s[2] == 6),
        case([S], "partition_set(s, {2})", move |[s]| disjoint(s) && s[0] | s[1] | s[2] == 4),
        case([X, N], "nvalue(n, x)", |[x, n]| n[0] == distinct(x)),
        case([X, N], "n = nvalue(x)", |[x, n]| n[0] == distinct(x)).reified_on_current_only(),
        case([X, N], "nvalue(n, [100000000 * v | v in x])", |[x, n]| n[0] == distinct(x)),
        case([O, N], "nvalue(n, o)", |[o, n]| n[0] == distinct(&present(o))).current_only(),
        case([O, N], "n = nvalue(o)", |[o, n]| n[0] == distinct(&present(o))).current_only(),
    ]
}

fn counts() -> Vec<Case> {
    let mut cases = vec![
        case([X, N], "among(n, x, {-1, 1, 7})", |[x, n]| n[0] == among(x, &[-1, 1])),
        case([X, N], "n = among(x, 0..1)", |[x, n]| n[0] == among(x, &[0, 1])),
        case([X, N], "count(x, 1, n)", |[x, n]| n[0] == count(x, 1)),
        case([X, N], "n = count(x, x[0])", |[x, n]| n[0] == count(x, x[1])),
        case([O, N], "n = count(o, 0)", |[o, n]| n[0] == count(o, 0)).current_only(),
        case([X], "at_least(2, x, 1)", |[x]| count(x, 1) >= 2),
        case([X], "at_most(1, x, 1)", |[x]| count(x, 1) <= 1),
        case([X], "exactly(2, x, 1)", |[x]| count(x, 1) == 2),
        case([S], "at_least(2, s, {1})", |[s]| count(s, 2) >= 2),
        case([S], "at_most(1, s, {1})", |[s]| count(s, 2) <= 1),
        case([S], "exactly(2, s, {1})", |[s]| count(s, 2) == 2),
        case([X], "sliding_sum(0, 2, 2, x)", |[x]| {
            x.windows(2).all(|w| (0..=2).contains(&(w[0] + w[1])))
        }),
        case([X], "sliding_among(1, 1, 2, x, {0, 2})", |[x]| {
            x.windows(2).all(|w| among(w, &[0, 2]) == 1)
        })
        .current_only(),
        case([P], "sliding_among(1, 2, 2, p, false)", |[p]| p.windows(2).all(|w| count(w, 0) >= 1))
            .current_only(),
        case(
            ["x[0..1]: 0..2", "v[1..2]: 1..2", "c[1..2]: 0..3"],
            "distribute(c, v, x)",
            |[x, v, c]| c == [count(x, v[0]), count(x, v[1])],
        ),
        case(
            ["x[0..1]: 0..2", "v[1..2]: 1..2", "c[1..2]: 0..3"],
            "c = distribute(v, x)",
            |[x, v, c]| c == [count(x, v[0]), count(x, v[1])],
        ),
        case(["i: 0..3", "n: -1..5"], "sum_pred(i, [{1, 2}, {}], [2, 3], n)", |[i, n]| {
            [(1, 5), (2, 0)].contains(&(i[0], n[0]))
        }),
        case(["s: set of 1..3", "n: -2..3"], "sum_set([3, 1, 2], [2, -1, 1], s, n)", |[s, n]| {
            n[0] == members(s[0]).iter().map(|&v| [0, -1, 1, 2][v as usize]).sum()
        }),
    ];
    type Relation = fn(&i64, &i64) -> bool;
    let relations: [(&str, Relation); 6] = [
        ("eq", i64::eq),
        ("neq", i64::ne),
        ("geq", i64::ge),
        ("gt", i64::gt),
        ("leq", i64::le),
        ("lt", i64::lt),
    ];
    for (name, holds) in relations {
        let call = |arguments| format!("count_{name}({arguments})");
        let x = "x[-1..1]: 0..2";
        cases.extend([
            case([x, "v: 1..3", N], &call("x, v, n"), move |[x, v, n]| {
                holds(&n[0], &count(x, v[0]))
            }),
            case([x], &call("x, 1, 2"), move |[x]| holds(&2, &count(x, 1))),
            case([P, "v: bool", N], &call("p, v, n"), move |[p, v, n]| {
                holds(&n[0], &count(p, v[0]))
            }),
            case([P], &call("p, false, 1"), move |[p]| holds(&1, &count(p, 0))),
            case([O, "v: 0..1", N], &call("o, v, n"), move |[o, v, n]| {
                holds(&n[0], &count(o, v[0]))
            })
            .current_only(),
            case([S, N], &call("s, s[1], n"), move |[s, n]| holds(&n[0], &count(s, s[1])))
                .current_only(),
            case([S], &call("s, {2}, 1"), move |[s]| holds(&1, &count(s, 4))).current_only(),
        ]);
    }
    cases
}

/// Each form on integers, optional integers and sets, and on a cover that repeats a value.
fn cardinalities() -> Vec<Case> {
    let mut cases = Vec::new();
    for kind in ["0..2", "opt 0..2", "set of 0..2"] {
        for cover in [[2, 0], [1, 1]] {
            for closed in ["", "_closed"] {
                let (x, is_set) = (&*format!("x[0..1]: {kind}"), kind.starts_with("set"));
                let call = |rest| format!("global_cardinality{closed}(x, {cover:?}{rest})");
                let counts = move |x: &[i64]| {
                    let values = if is_set {
                        x.iter().flat_map(|&set| members(set)).collect()
                    } else {
                        present(x)
                    };
                    let is_covered = values.iter().all(|value| cover.contains(value));
                    (is_covered || closed.is_empty())
                        .then(|| cover.map(|value| count(&values, value)))
                };
                let exact = move |[x, c]: [&[i64]; 2]| counts(x).is_some_and(|counts| counts == c);
                let within =
                    move |[x]: [&[i64]; 1]| counts(x).is_some_and(|c| c[0] >= 1 && c[1] <= 2);
                cases.push(case([x, COUNTS], &call(", c"), exact));
                cases.push(case([x], &call(", [1, -1], [5, 2]"), within));
                if !is_set {
                    let function = case([x, COUNTS], &format!("c = {}", call("")), exact);
                    let function = if closed.is_empty() { function } else { function.plain_only() };
                    cases.push(if kind == "0..2" { function } else { function.current_only() });
                }
                if kind == "0..2" {
                    let call =
                        format!("global_cardinality_low_up{closed}(x, {cover:?}, [1, -1], [5, 2])");
                    cases.push(case([x], &call, within));
                }
            }
        }
    }
    cases.push(case(["x[1..2]: 4..5"], "global_cardinality(x, [5, 5], [2, 2])", |[x]| x == [5, 5]));
    cases.push(case(
        ["x[1..2]: 4..5"],
        "global_cardinality_closed(x, [5, 5], [2, 2], [2, 2])",
        |[x]| x == [5, 5],
    ));
    cases.push(case([S, "v: 0..2"], "member(s[0], v)", |[s, v]| has(s[0], v[0])));
    cases
}
