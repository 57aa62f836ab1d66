//! Expressions that a model uses twice, first in one direction only. A compiler that half-reifies the
//! first use must not take the result for the second.

use crate::case::{ABSENT, Case, case};

const VARIABLES: [&str; 7] =
    ["o: opt 1..2", "x: 1..2", "y: 0..2", "s: set of 1..2", "t: set of 1..2", "p: bool", "n: 0..1"];

type Test = fn([i64; 5]) -> bool;

/// Each is a call whose definition holds further Boolean expressions.
const SHARED: [(&str, Test); 14] = [
    ("o = x", |[o, x, ..]| o == x),
    ("o != x", |[o, x, ..]| o != x),
    ("s subset t", |[.., s, t]| s & !t == 0),
    ("o ~= y", |[o, _, y, ..]| o == ABSENT || o == y),
    ("x = y", |[_, x, y, ..]| x == y),
    ("2 div y = x", |[_, x, y, ..]| y != 0 && 2 / y == x),
    ("[2, x][y] = 2", |[_, x, y, ..]| y == 1 || y == 2 && x == 2),
    ("all_different([x, y, 2])", |[_, x, y, ..]| x != y && x != 2 && y != 2),
    ("lex_less([x, y], [y, 2])", |[_, x, y, ..]| (x, y) < (y, 2)),
    ("member([x, 0], y)", |[_, x, y, ..]| y == x || y == 0),
    ("member(s, y)", |[_, _, y, s, _]| s >> y & 1 == 1),
    ("member([s, {1}], t)", |[.., s, t]| t == s || t == 2),
    ("all_different([s, t])", |[.., s, t]| s != t),
    ("increasing([s, t])", |[.., s, t]| crate::globals::members(s) <= crate::globals::members(t)),
];

type Use = fn(bool, bool, bool) -> bool;

/// Models on a shared `E`, and when they hold given `E`, `p` and `n`.
const USES: [(&str, Use); 4] = [
    ("(p -> E) /\\ n = bool2int(E)", |e, p, n| (e || !p) && n == e),
    ("n = bool2int(E) /\\ (p -> E)", |e, p, n| (e || !p) && n == e),
    ("(p -> E) /\\ ((E) -> n = 1)", |e, p, n| (e || !p) && (n || !e)),
    ("((E) -> p) /\\ ((E) xor n = 1)", |e, p, n| (p || !e) && n != e),
];

pub fn all() -> Vec<Case> {
    // Once `r` is fixed, MiniZinc 2.10 looks for another overload of the membership.
    let late = "(r[1] = 1 -> not (r[2] in {1, 3})) /\\ r = [1, 2]";
    let mut cases = vec![case(["r[1..2]: 0..3"], late, |[r]| r == [1, 2]).plain_only()];
    for (shared, test) in SHARED {
        for (model, holds) in USES {
            let meaning = move |values: [&[i64]; 7]| {
                let [o, x, y, s, t, p, n] = values.map(|value| value[0]);
                holds(test([o, x, y, s, t]), p == 1, n == 1)
            };
            cases.push(case(VARIABLES, &model.replace('E', shared), meaning).plain_only());
        }
    }
    cases
}
