//! The operations on sets, which the library encodes in Booleans.

use super::{has, members};
use crate::case::{Case, case};

const S: &str = "s: set of 0..2";
const T: &str = "t: set of 1..3";

type Relation = fn(i64, i64) -> bool;
type Operation = fn(i64, i64) -> i64;

const RELATIONS: [(&str, Relation); 6] = [
    ("=", |s, t| s == t),
    ("!=", |s, t| s != t),
    ("subset", |s, t| s & !t == 0),
    ("superset", |s, t| t & !s == 0),
    ("<", |s, t| members(s) < members(t)),
    ("<=", |s, t| members(s) <= members(t)),
];

const OPERATIONS: [(&str, Operation); 4] = [
    ("union", |s, t| s | t),
    ("intersect", |s, t| s & t),
    ("diff", |s, t| s & !t),
    ("symdiff", |s, t| s ^ t),
];

pub fn all() -> Vec<Case> {
    let mut cases = vec![
        case(["u[0..1]: set of 1..2"], "setarray2bools(u) = [true, false, true, true]", |[u]| {
            u == [2, 6]
        }),
        case(
            [T],
            "set2bools(t)[2] /\\ not set2bools(t, 0..1)[1] /\\ set2bools({1, 3})[3]",
            |[t]| t[0] & 6 == 4,
        ),
        case([S, "x: -1..3"], "x in s", |[s, x]| has(s[0], x[0])),
        case([S], "1 in s /\\ not (7 in s)", |[s]| has(s[0], 1)),
        case([S, "n: 1..4"], "card(s) = n", |[s, n]| members(s[0]).len() as i64 == n[0]),
        case([S, "i: 0..3"], "s = [{0, 2}, {}, {5}][i]", |[s, i]| {
            [(1, 5), (2, 0)].contains(&(i[0], s[0]))
        }),
        case([S, T], "(s = {1}) + (t = {1}) >= 2", |[s, t]| s == [2] && t == [2]),
    ];
    for (name, holds) in RELATIONS {
        cases.push(case([S, T], &format!("s {name} t"), move |[s, t]| holds(s[0], t[0])));
        cases.push(case([S], &format!("s {name} {{0, 2}}"), move |[s]| holds(s[0], 5)));
    }
    for (name, result) in OPERATIONS {
        let holds = move |[s, t, u]: [&[i64]; 3]| u[0] == result(s[0], t[0]);
        cases.push(case([S, T, "u: set of 1..2"], &format!("u = s {name} t"), holds));
        cases.push(case([S], &format!("card(s {name} {{}}) = 0"), move |[s]| result(s[0], 0) == 0));
        // The compiler fixes members of the result after it has defined them.
        for (relation, holds) in &RELATIONS[..4] {
            let call = format!("s {name} t {relation} {{1}}");
            cases.push(case([S, T], &call, move |[s, t]| holds(result(s[0], t[0]), 2)));
        }
    }
    cases
}
