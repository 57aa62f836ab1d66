use super::{at, has, members, present, sorted};
use crate::case::{ABSENT, Case, case};

const X: &str = "x[-1..1]: -1..2";
const O: &str = "o[0..2]: opt -1..1";
const P: &str = "p[0..2]: bool";
const Q: &str = "q[0..2]: opt bool";
const S: &str = "s[0..2]: set of 1..2";

type Relation = fn(&[i64], &[i64]) -> bool;

const RELATIONS: [(&str, &str, Relation); 4] = [
    ("less", "strictly_increasing", |a, b| a < b),
    ("lesseq", "increasing", |a, b| a <= b),
    ("greater", "strictly_decreasing", |a, b| a > b),
    ("greatereq", "decreasing", |a, b| a >= b),
];

/// The place of a set among those of `1..2`, which are ordered as the lists of their members.
fn ranks(sets: &[i64]) -> Vec<i64> {
    let rank =
        |&set: &i64| [0, 2, 4, 6].iter().filter(|&&other| members(other) < members(set)).count();
    sets.iter().map(|set| rank(set) as i64).collect()
}

fn rows_rise(x: &[i64], width: usize, holds: Relation) -> bool {
    Vec::from_iter(x.chunks(width)).windows(2).all(|rows| holds(rows[0], rows[1]))
}

fn transposed(x: &[i64], width: usize) -> Vec<i64> {
    (0..width).flat_map(|column| x.iter().skip(column).step_by(width)).copied().collect()
}

fn precedes(chain: &[i64], x: &[i64]) -> bool {
    chain.windows(2).all(|pair| (0..x.len()).all(|i| x[i] != pair[1] || x[..i].contains(&pair[0])))
}

fn precedes_in_sets(chain: &[i64], s: &[i64]) -> bool {
    chain.windows(2).all(|pair| {
        let first = s.iter().find(|&&set| has(set, pair[0]) != has(set, pair[1]));
        first.is_none_or(|&set| has(set, pair[0]))
    })
}

pub fn all() -> Vec<Case> {
    [sequences(), precedences(), extremes()].into_iter().flatten().collect()
}

fn sequences() -> Vec<Case> {
    let mut cases = Vec::new();
    for (lex, monotone, holds) in RELATIONS {
        let rises = move |x: &[i64]| rows_rise(x, 1, holds);
        let matrix = "array2d(0..1, 2..4, m)";
        let columns = move |[m]: [&[i64]; 1]| rows_rise(&transposed(m, 3), 2, holds);
        let compare = format!("lex_{lex}(x, y)");
        let optional = case([O], &format!("{monotone}(o)"), move |[o]| rises(&present(o)));
        let on_sets = case([S], &format!("{monotone}(s)"), move |[s]| rises(&ranks(s)));
        cases.extend([
            case([X], &format!("{monotone}(x)"), move |[x]| rises(x)),
            if monotone.starts_with("strict") {
                optional.reified_on_current_only()
            } else {
                optional.current_only()
            },
            case(["p[0..1]: bool"], &format!("{monotone}(p)"), move |[p]| rises(p)),
            if monotone.starts_with("strict") { on_sets.current_only() } else { on_sets },
            case(["x[0..1]: 0..2", "y[3..4]: -1..1"], &compare, move |[x, y]| holds(x, y)),
            case(["x[0..2]: 0..1", "y[3..4]: 0..2"], &compare, move |[x, y]| holds(x, y)),
            case(["x[0..0]: 0..2", "y[3..4]: 0..2"], &compare, move |[x, y]| holds(x, y)),
            case(["x[0..2]: bool", "y[1..3]: bool"], &compare, move |[x, y]| holds(x, y)),
            case(["x[0..2]: bool", "y[1..2]: bool"], &compare, move |[x, y]| holds(x, y)),
            case(["x[0..1]: bool", "y[1..3]: bool"], &compare, move |[x, y]| holds(x, y)),
            case(["x[0..1]: set of 1..2", "y[1..2]: set of 1..2"], &compare, move |[x, y]| {
                holds(&ranks(x), &ranks(y))
            }),
            case(["x[0..1]: set of 1..2", "y[1..1]: set of 1..2"], &compare, move |[x, y]| {
                holds(&ranks(x), &ranks(y))
            }),
            case(["m[1..6]: 1..2"], &format!("lex_chain_{lex}({matrix})"), columns),
            case(["m[1..6]: bool"], &format!("lex_chain_{lex}({matrix})"), columns),
        ]);
        if lex.ends_with("eq") {
            for (kind, sums) in [(0, 0..=3), (1, 1..=1), (2, 0..=1)] {
                let call = format!("lex_chain_{lex}_orbitope({matrix}, {kind})");
                let fits =
                    move |m: &[i64]| m.chunks(3).all(|row| sums.contains(&row.iter().sum::<i64>()));
                cases.push(case(["m[1..6]: 0..1"], &call, move |[m]| columns([m]) && fits(m)));
            }
        }
    }
    for (name, holds) in
        [("lex2", RELATIONS[1].2), ("lex2_strict", RELATIONS[0].2), ("strict_lex2", RELATIONS[0].2)]
    {
        cases.push(case(
            ["m[1..6]: 1..2"],
            &format!("{name}(array2d(0..1, 2..4, m))"),
            move |[m]| rows_rise(m, 3, holds) && rows_rise(&transposed(m, 3), 2, holds),
        ));
    }
    let stable_order = |x: &[i64], first: i64| {
        let mut order = Vec::from_iter(first..first + x.len() as i64);
        order.sort_by_key(|&index| at(x, first, index));
        order
    };
    let x = "x[1..3]: 0..2";
    cases.extend([
        case(["m[1..6]: 1..2"], "lex_chain(array2d(1..2, 1..3, m))", |[m]| {
            rows_rise(&transposed(m, 3), 2, RELATIONS[1].2)
        }),
        case(["x[0..2]: 0..2", "y[1..3]: 0..2"], "sort(x, y)", |[x, y]| y == sorted(x)),
        case([x, "y[1..3]: 0..2"], "y = sort(x)", |[x, y]| y == sorted(x)),
        case([x, "y[1..3]: 1..3"], "arg_sort(x, y)", move |[x, y]| y == stable_order(x, 1)),
        case(["x[0..1]: 0..2", "y[1..2]: -1..2"], "arg_sort(x, y)", move |[x, y]| {
            y == stable_order(x, 0)
        }),
        case([x, "y[1..3]: 1..3"], "y = arg_sort(x)", move |[x, y]| y == stable_order(x, 1)),
        case([x], "var_perm_sym(x, [| 1, 2, 3 | 3, 1, 2 |])", |[x]| {
            x <= &[x[2], x[0], x[1]] && x <= &[x[1], x[2], x[0]]
        })
        .current_only(),
        case(["m[1..4]: 0..2"], "var_sqr_sym(array2d(1..2, 1..2, m))", |[m]| {
            let turn = |m: &[i64; 4]| Some([m[2], m[0], m[3], m[1]]);
            let mut turns = std::iter::successors(m.try_into().ok(), turn).take(4);
            turns.all(|t| m <= &t && m <= &[t[1], t[0], t[3], t[2]])
        })
        .current_only(),
    ]);
    cases
}

fn precedences() -> Vec<Case> {
    let (long, sets) = ("x[0..3]: 0..3", "s[0..2]: set of 1..3");
    vec![
        case([X], "value_precede(2, 0, x)", |[x]| precedes(&[2, 0], x)),
        case([X], "value_precede(7, 0, x)", |[x]| precedes(&[7, 0], x)),
        case([X], "value_precede(1, 1, x)", |[x]| precedes(&[1, 1], x)),
        case([O], "value_precede(1, 0, o)", |[o]| precedes(&[1, 0], o)),
        case([S], "value_precede(2, 1, s)", |[s]| precedes_in_sets(&[2, 1], s)),
        case([long], "value_precede_chain([3, 0, 2], x)", |[x]| precedes(&[3, 0, 2], x)),
        case([long], "value_precede_chain([1, 2, 3], x)", |[x]| precedes(&[1, 2, 3], x)),
        case([X], "value_precede_chain([2, 0, 1, 0], x)", |[x]| precedes(&[2, 0, 1, 0], x)),
        case([O], "value_precede_chain([1, 0, -1], o)", |[o]| precedes(&[1, 0, -1], o)),
        case([sets], "value_precede_chain([3, 1, 2], s)", |[s]| precedes_in_sets(&[3, 1, 2], s)),
        case([long], "seq_precede_chain(x)", |[x]| precedes(&[1, 2, 3], x)),
        case([X], "seq_precede_chain(x)", |[x]| precedes(&[1, 2], x)),
        case([sets], "seq_precede_chain(s)", |[s]| {
            let is_seen = |i: usize, v| s[..i].iter().any(|&set| has(set, v));
            (0..3).all(|i| (2..=3).all(|v| !has(s[i], v) || is_seen(i, v - 1)))
        }),
    ]
}

fn extremes() -> Vec<Case> {
    let mut cases = Vec::new();
    for (name, sign) in [("max", 1), ("min", -1)] {
        let best = move |x: &[i64]| present(x).into_iter().max_by_key(|value| sign * value);
        let place = move |x: &[i64], first: i64| {
            (first..).zip(x).find(|entry| Some(*entry.1) == best(x)).map_or(ABSENT, |entry| entry.0)
        };
        let (i, weak) = ("i: -1..2", "i: opt 0..2");
        let on_options =
            case([Q, i], &format!("i = arg_{name}(q)"), move |[q, i]| i[0] == place(q, 0).max(0));
        cases.extend([
            case([X, i], &format!("{name}imum(i, x)"), move |[x, i]| Some(i[0]) == best(x)),
            case([X, i], &format!("{name}imum_arg(x, i)"), move |[x, i]| i[0] == place(x, -1)),
            case([P, i], &format!("{name}imum_arg(p, i)"), move |[p, i]| i[0] == place(p, 0)),
            case([X, i], &format!("i = arg_{name}(x)"), move |[x, i]| i[0] == place(x, -1)),
            case([P, i], &format!("i = arg_{name}(p)"), move |[p, i]| i[0] == place(p, 0)),
            // The standard library leaves open what these give if all are absent, and takes the first.
            case([O, i], &format!("i = arg_{name}(o)"), move |[o, i]| i[0] == place(o, 0).max(0)),
            if name == "min" { on_options.current_only() } else { on_options },
            case([O, weak], &format!("i = arg_{name}_weak(o)"), move |[o, i]| i[0] == place(o, 0)),
            case([Q, weak], &format!("i = arg_{name}_weak(q)"), move |[q, i]| i[0] == place(q, 0)),
        ]);
    }
    for kind in ["0..1", "bool", "opt 0..1", "opt bool"] {
        let (x, v) = (&*format!("x[2..4]: {kind}"), &*format!("v: {kind}"));
        let holds = |[x, v, i]: [&[i64]; 3]| {
            i[0] == (2..).zip(x).find(|entry| *entry.1 == v[0]).map_or(ABSENT, |entry| entry.0)
        };
        cases.push(case([x, v, "i: 1..4"], "i = arg_val(x, v)", holds).plain_only().current_only());
        cases.push(case([x, v, "i: opt 2..4"], "i = arg_val_weak(x, v)", holds).current_only());
    }
    cases
}
