use super::{pairs, present};
use crate::case::{ABSENT, Case, case};

pub fn all() -> Vec<Case> {
    [bins(), tasks(), boxes()].into_iter().flatten().collect()
}

fn bins() -> Vec<Case> {
    let load =
        |x: &[i64], bin: i64| (0..3).filter(|&i| x[i] == bin).map(|i| [1, 2, 2][i]).sum::<i64>();
    let mut cases = vec![
        case(
            ["x[1..3]: -1..2"],
            "bin_packing(3, [300000000 * v | v in x], [1, 2, 2])",
            move |[x]| x.iter().all(|&bin| load(x, bin) <= 3),
        ),
        case(
            ["x[1..3]: -1..2", "w: 0..3", "p: 2..4"],
            "knapsack([1, 2, 0], [2, 1, 3], x, w, p)",
            |[x, w, p]| {
                x.iter().all(|&taken| taken >= 0)
                    && w[0] == x[0] + 2 * x[1]
                    && p[0] == 2 * x[0] + x[1] + 3 * x[2]
            },
        ),
        case(
            ["x[1..3]: 0..1", "w: 0..3", "p: 2..4"],
            "knapsack([1, 2, 0], [2, 1, 3], x, w, p)",
            |[x, w, p]| w[0] == x[0] + 2 * x[1] && p[0] == 2 * x[0] + x[1] + 3 * x[2],
        ),
    ];
    for opt in ["", "opt "] {
        let (x, within, loads) =
            (&*format!("x[1..3]: {opt}0..2"), &*format!("x[1..3]: {opt}0..1"), "l[0..1]: 1..4");
        let is_placed = |x: &[i64]| present(x).iter().all(|&bin| bin < 2);
        let has_loads = move |[x, l]: [&[i64]; 2]| is_placed(x) && l == [load(x, 0), load(x, 1)];
        let forms = [
            case([x], "bin_packing(3, x, [1, 2, 2])", move |[x]| {
                (0..3).all(|bin| load(x, bin) <= 3)
            }),
            case([x], "bin_packing_capa(array1d(0..1, [2, 4]), x, [1, 2, 2])", move |[x]| {
                is_placed(x) && load(x, 0) <= 2 && load(x, 1) <= 4
            }),
            case([x, loads], "bin_packing_load(l, x, [1, 2, 2])", has_loads),
            case([within, loads], "l = bin_packing_load(x, [1, 2, 2])", has_loads),
        ];
        cases.extend(forms.map(|form| if opt.is_empty() { form } else { form.current_only() }));
    }
    cases
}

/// The demands of the tasks that run at each time.
fn running<'a>(s: &'a [i64], d: &'a [i64], r: &'a [i64]) -> impl Iterator<Item = Vec<i64>> {
    let runs = move |i: usize, time| s[i] != ABSENT && (s[i]..s[i] + d[i]).contains(&time);
    (-1..6).map(move |time| (0..s.len()).filter(|&i| runs(i, time)).map(|i| r[i]).collect())
}

fn spans(start: i64, duration: i64, s: &[i64], d: &[i64]) -> bool {
    let end = (0..s.len()).filter(|&i| s[i] != ABSENT).map(|i| s[i] + d[i]).max();
    start == present(s).into_iter().min().unwrap_or(ABSENT)
        && duration == end.map_or(0, |end| end - start)
}

fn tasks() -> Vec<Case> {
    let fits = |s: &[i64], d: &[i64], r: &[i64], capacity: i64| {
        running(s, d, r).all(|demands| demands.iter().sum::<i64>() <= capacity)
    };
    let whole = ["a: opt 0..1", "l: 0..2", "s[1..2]: opt 0..1", "d[1..2]: 1..2"];
    let mut cases = vec![
        case(whole, "span(a, l, s, d)", |[a, l, s, d]| spans(a[0], l[0], s, d)),
        case(whole, "alternative(a, l, s, d)", |[a, l, s, d]| {
            present(s).len() < 2 && spans(a[0], l[0], s, d)
        }),
    ];
    for kind in ["-1..1", "opt 0..1"] {
        let (s, d) = (&*format!("s[1..3]: {kind}"), "d: 0..2");
        cases.extend([
            case(
                [s, d, "r: 0..2", "c: 1..3"],
                "cumulative(s, [2, d, 1], [1, 2, r], c)",
                move |[s, d, r, c]| fits(s, &[2, d[0], 1], &[1, 2, r[0]], c[0]),
            ),
            case([s, d], "cumulative(s, [2, d, 1], [1, 1, 1], 1)", move |[s, d]| {
                fits(s, &[2, d[0], 1], &[1; 3], 1)
            }),
            case([s], "cumulative(s, [1, 1, 1], [2, 2, 2], 3)", move |[s]| {
                fits(s, &[1; 3], &[2; 3], 3)
            }),
            case([s, d], "disjunctive(s, [2, d, 1])", move |[s, d]| {
                fits(s, &[2, d[0], 1], &[1; 3], 1)
            }),
            case([s, d], "disjunctive_strict(s, [2, d, 1])", |[s, d]| {
                let d = [2, d[0], 1];
                pairs(3, |i, j| {
                    s[i] == ABSENT || s[j] == ABSENT || s[i] + d[i] <= s[j] || s[j] + d[j] <= s[i]
                })
            }),
        ]);
        let call = "cumulatives(s, [2, 1, 1], [2, -1, 1], [m[1], m[2], 1], upper_bound: [c, 2])";
        let on_machines = move |[s, m, c]: [&[i64]; 3]| {
            let fits = |machine: i64, capacity| {
                let own = Vec::from_iter(
                    (0..3).map(|i| if [m[0], m[1], 1][i] == machine { s[i] } else { ABSENT }),
                );
                running(&own, &[2, 1, 1], &[2, -1, 1])
                    .all(|r| r.is_empty() || r.iter().sum::<i64>() <= capacity)
            };
            fits(1, c[0]) && fits(2, 2)
        };
        cases.push(case([s, "m[1..2]: 1..2", "c: 0..2"], call, on_machines).current_only());
        let call = "cumulatives(s, [2, 1, 1], [2, 1, 1], [m[1], m[2], 0], upper_bound: [0: c, 2])";
        let positive = move |[s, m, c]: [&[i64]; 3]| {
            let own = |machine| {
                [0, 1, 2].map(|i| [2, 1, 1][i] * i64::from([m[0], m[1], 0][i] == machine))
            };
            fits(s, &[2, 1, 1], &own(0), c[0]) && fits(s, &[2, 1, 1], &own(1), 2)
        };
        cases.push(case([s, "m[1..2]: 0..1", "c: 0..2"], call, positive).current_only());
    }
    // Fifty more tasks, out of the way, bring in the native constraints.
    for (name, least) in [("disjunctive", 0), ("disjunctive_strict", 0), ("disjunctive", 1)] {
        let call = format!("{name}(s ++ [9 + k | k in 1..50], [2, d, 1] ++ [1 | k in 1..50])");
        let holds = move |[s, d]: [&[i64]; 2]| {
            let d = [2, d[0], 1];
            let is_free = |i: usize| s[i] == ABSENT || d[i] == 0 && name == "disjunctive";
            pairs(3, |i, j| is_free(i) || is_free(j) || s[i] + d[i] <= s[j] || s[j] + d[j] <= s[i])
        };
        cases.push(
            case(["s[1..3]: opt -1..1", &format!("d: {least}..2")], &call, holds).plain_only(),
        );
    }
    cases
}

/// A box is its origin and its size.
fn are_apart(a: ([i64; 2], [i64; 2]), b: ([i64; 2], [i64; 2])) -> bool {
    (0..2).any(|k| a.0[k] + a.1[k] <= b.0[k] || b.0[k] + b.1[k] <= a.0[k])
}

fn boxes() -> Vec<Case> {
    let mut cases = Vec::new();
    for name in ["diffn", "diffn_nonstrict"] {
        let holds = move |[x, y, w]: [&[i64]; 3]| {
            let boxes = [([x[0], y[0]], [2, 2]), ([x[1], y[1]], [w[0], w[1]]), ([1, 2], [1, 1])];
            let is_free = |i: usize| name != "diffn" && boxes[i].1.contains(&0);
            pairs(3, |i, j| is_free(i) || is_free(j) || are_apart(boxes[i], boxes[j]))
        };
        let variables = ["x[1..2]: 0..2", "y[1..2]: 0..1", "w[1..2]: 0..2"];
        let matrices = "[| x[1], y[1] | x[2], y[2] | 1, 2 |], [| 2, 2 | w[1], w[2] | 1, 1 |]";
        cases.push(case(
            variables,
            &format!("{name}(x ++ [1], y ++ [2], [2, w[1], 1], [2, w[2], 1])"),
            holds,
        ));
        cases.push(case(variables, &format!("{name}_k({matrices})"), holds));
        let solids = "[| x[1], y[1], 0 | x[2], y[2], 0 | 1, 2, 0 |], [| 2, 2, 1 | w[1], w[2], 1 | 1, 1, 1 |]";
        cases.push(case(variables, &format!("{name}_k({solids})"), holds));
    }

    // The first object is a bar, and the second a square or a corner.
    let shapes = "[| 2, 1 | 1, 1 | 1, 1 |], [| 0, 0 | 0, 0 | 0, 1 |], [{1}, {2}, {1, 3}], array2d(1..2, 1..2, x), [1, k]";
    let parts = |x: &[i64], k: &[i64]| {
        let mut parts = vec![([x[0], x[1]], [2, 1]), ([x[2], x[3]], [k[0] - 1, 1])];
        parts.extend((k[0] == 3).then_some(([x[2], x[3] + 1], [1, 1])));
        parts[1..].iter().all(|&part| are_apart(parts[0], part)).then_some(parts)
    };
    let hull = move |x: &[i64], k: &[i64]| {
        let parts = parts(x, k)?;
        let low = |axis: usize| parts.iter().map(|part| part.0[axis]).min().unwrap();
        let high =
            |axis: usize| parts.iter().map(|part| part.0[axis] + part.1[axis]).max().unwrap();
        Some([low(0), low(1), high(0), high(1)])
    };
    let (x, k, u) = ("x[1..4]: 0..2", "k: 2..3", "u: 2..3");
    for dimensions in ["2, ", ""] {
        let forms = [
            case([x, k], &format!("geost({dimensions}{shapes})"), move |[x, k]| {
                parts(x, k).is_some()
            }),
            case(
                [x, k, u],
                &format!("geost_bb({dimensions}{shapes}, [1, 0], [3, u])"),
                move |[x, k, u]| {
                    hull(x, k).is_some_and(|hull| hull[0] >= 1 && hull[2] <= 3 && hull[3] <= u[0])
                },
            ),
            case(
                [x, k, u],
                &format!("geost_smallest_bb({dimensions}{shapes}, [1, 0], [3, u])"),
                move |[x, k, u]| hull(x, k) == Some([1, 0, 3, u[0]]),
            ),
        ];
        cases.extend(
            forms.map(|form| if dimensions.is_empty() { form.current_only() } else { form }),
        );
    }
    cases.push(case(
        [x],
        "geost_nonoverlap_k([x[1], x[2]], [2, 1], [x[3], x[4]], [1, 2])",
        |[x]| are_apart(([x[0], x[1]], [2, 1]), ([x[2], x[3]], [1, 2])),
    ));
    cases
}
