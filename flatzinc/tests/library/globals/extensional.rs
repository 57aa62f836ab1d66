use crate::case::{ABSENT, Case, case};

const X: &str = "x[0..2]: 0..3";

/// The costs of the paths that read `word` from state 1 to `last`, by moves `(from, symbol, to, cost)`.
fn costs(moves: &[(i64, i64, i64, i64)], last: i64, word: &[i64]) -> Vec<i64> {
    let mut paths = vec![(1, 0)];
    for &symbol in word {
        let step = |&(state, cost): &(i64, i64)| {
            let possible = moves.iter().filter(move |step| (step.0, step.1) == (state, symbol));
            possible.map(move |step| (step.2, cost + step.3))
        };
        paths = paths.iter().flat_map(step).collect();
    }
    paths.into_iter().filter(|path| path.0 == last).map(|path| path.1).collect()
}

pub fn all() -> Vec<Case> {
    // The symbols are `first` and the next.
    let dfa = |first: i64| [(1, first, 1, 1), (1, first + 1, 2, 0), (2, first + 1, 1, 2)];
    let nfa = |first: i64| [(1, first, 1, 0), (1, first, 2, 0), (2, first + 1, 2, 0)];
    let accepts = |moves: [_; 3]| move |[x]: [&[i64]; 1]| !costs(&moves, 2, x).is_empty();
    let shifted = |items| format!("array2d(1..2, 0..1, {items})");
    let (next, options) = (shifted("[1, 2, 0, 1]"), shifted("[1..2, {}, {}, {2}]"));
    const DIAGRAM: [(i64, i64, i64, i64); 5] =
        [(1, 0, 2, 1), (1, 1, 2, 1), (1, 2, 3, 0), (2, 1, 0, 2), (3, 3, 0, 1)];
    let (nodes, y) = ("3, [1, 2, 2], 4, [1, 1, 2, 3]", "y[1..2]: 0..3");
    vec![
        case([X], "regular(x, 2, 2, [| 1, 2 | 0, 1 |], 1, {2})", accepts(dfa(1))),
        case([X], &format!("regular(x, 2, 0..1, {next}, 1, {{2}})"), accepts(dfa(0))),
        case([X], "regular(x, [| 1, 2 | <>, 1 |], 1, {2})", accepts(dfa(1))).current_only(),
        case(
            ["x[1..2]: 0..2"],
            "regular(x, 2, 0..1, array2d(1..2, 0..1, [1, 2, 2, 1]), 1, {2})",
            |[x]| x == [0, 1] || x == [1, 0],
        ),
        case(["x[1..3]: 1..3"], "regular(x, \"1* (2|3) .\")", |[x]| x[0] == 1 && x[1] != 1),
        case([X], "regular_nfa(x, 2, 2, [| 1..2, {} | {}, {2} |], 1, {2})", accepts(nfa(1))),
        case([X], &format!("regular_nfa(x, 2, 0..1, {options}, 1, {{2}})"), accepts(nfa(0))),
        case([X], "regular_nfa(x, [| 1..2, {} | {}, {2} |], 1, {2})", accepts(nfa(1)))
            .current_only(),
        case(
            [X, "n: 1..3"],
            "cost_regular(x, 2, 2, [| 1, 2 | 0, 1 |], 1, {2}, [| 1, 0 | 9, 2 |], n)",
            move |[x, n]| costs(&dfa(1), 2, x) == n,
        ),
        case([y], &format!("mdd(y, {nodes}, [0..1, {{2}}, {{1}}, {{3}}], [2, 3, 0, 0])"), |[y]| {
            !costs(&DIAGRAM, 0, y).is_empty()
        }),
        case(
            [y],
            &format!("mdd_nondet(y, {nodes}, [0..1, 1..2, {{1}}, {{3}}], [2, 3, 0, 0])"),
            |[y]| !costs(&DIAGRAM, 0, y).is_empty() || y == [1, 3],
        ),
        case(
            [y, "n: 0..3"],
            &format!(
                "cost_mdd(y, {nodes}, [0..1, {{2}}, {{1}}, {{3}}], [1, 0, 2, 1], [2, 3, 0, 0], n)"
            ),
            |[y, n]| costs(&DIAGRAM, 0, y) == n,
        ),
        case([y], "table(y, [| 1, 2 | 3, 0 | 1, 9 | 3, 0 |])", |[y]| y == [1, 2] || y == [3, 0]),
        case([y], "table([y[1], y[2], y[1]], [| 1, 2, 1 | 3, 0, 2 |])", |[y]| y == [1, 2]),
        case(
            ["p[1..3]: bool"],
            "table(p, [| true, false, true | false, false, false |])",
            |[p]| p == [1, 0, 1] || p == [0, 0, 0],
        ),
        case(["o[1..2]: opt 0..2"], "table(o, [| 1, <> | 2, 0 |])", |[o]| {
            let fits = |row: &[i64; 2]| {
                (0..2).all(|i| o[i] == row[i] || o[i] == ABSENT || row[i] == ABSENT)
            };
            [[1, ABSENT], [2, 0]].iter().any(fits)
        }),
    ]
}
