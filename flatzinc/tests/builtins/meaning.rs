//! What each predicate means, written from the specification and sharing nothing with the solver.

/// A predicate's name, its arguments, and whether it holds. Every argument arrives as a list.
///
/// Arguments: `i` integer, `b` Boolean, `c` constant, `n` constant that is not negative, `t` constant
/// Boolean, `s` set. A capital is an array; all those of one call have the same length.
pub type Builtin = (&'static str, &'static str, fn(&[Vec<i64>]) -> bool);

fn dot(a: &[Vec<i64>]) -> i64 {
    a[0].iter().zip(&a[1]).map(|(c, x)| c * x).sum()
}

fn power(base: i64, exponent: i64) -> Option<i64> {
    let positive = base.checked_pow(exponent.unsigned_abs() as u32)?;
    if exponent < 0 { 1i64.checked_div(positive) } else { Some(positive) }
}

fn at(array: &[i64], index: i64) -> Option<i64> {
    array.get(usize::try_from(index).ok()?).copied()
}

fn element(a: &[Vec<i64>]) -> bool {
    at(&a[1], a[0][0] - 1) == Some(a[2][0])
}

fn pairs(len: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..len).flat_map(|j| (0..j).map(move |i| (i, j)))
}

fn count(values: &[i64], value: i64) -> i64 {
    values.iter().filter(|&&v| v == value).count() as i64
}

fn disjunctive(start: &[i64], length: &[i64], strict: bool) -> bool {
    let before = |i: usize, j: usize| start[i] + length[i] <= start[j] || !strict && length[i] == 0;
    length.iter().all(|&d| d >= 0) && pairs(start.len()).all(|(i, j)| before(i, j) || before(j, i))
}

fn cumulative(a: &[Vec<i64>]) -> bool {
    let running = |time, i: &usize| (a[0][*i]..a[0][*i] + a[1][*i]).contains(&time);
    let load = |time| (0..a[0].len()).filter(|i| running(time, i)).map(|i| a[2][i]).sum::<i64>();
    a[1].iter().chain(&a[2]).all(|&v| v >= 0) && (-9..9).all(|time| load(time) <= a[3][0])
}

fn circuit(next: &[i64], first: i64) -> bool {
    let mut path =
        std::iter::successors(at(next, 0), |node| at(next, node - first)).take(next.len());
    next.is_empty() || path.position(|node| node == first) == Some(next.len() - 1)
}

fn subcircuit(next: &[i64], first: i64) -> bool {
    let members = Vec::from_iter((first..).zip(next).filter(|(node, to)| node != *to));
    let place =
        |to: &i64| members.iter().position(|member| member.0 == *to).map_or(-1, |at| at as i64);
    circuit(&Vec::from_iter(members.iter().map(|member| place(member.1))), 0)
}

fn precedes(s: i64, t: i64, x: &[i64]) -> bool {
    (0..x.len()).all(|i| x[i] != t || x[..i].contains(&s))
}

/// Whether the last argument is the first index of `value` in an array that starts at the second.
fn is_first(a: &[Vec<i64>], value: Option<&i64>) -> bool {
    a[0].iter().position(|v| Some(v) == value).is_some_and(|at| a[1][0] + at as i64 == a[2][0])
}

fn diffn(a: &[Vec<i64>]) -> bool {
    let before = |i: usize, j: usize| {
        (0..2).any(|k| a[k][i] + a[k + 2][i] <= a[k][j] || a[4] == [0] && a[k + 2][i] == 0)
    };
    a[2].iter().chain(&a[3]).all(|&size| size >= 0)
        && pairs(a[0].len()).all(|(i, j)| before(i, j) || before(j, i))
}

fn undoes(f: &[i64], f_first: i64, g: &[i64], g_first: i64) -> bool {
    (f_first..).zip(f).all(|(i, j)| at(g, j - g_first) == Some(i))
}

fn packing(a: &[Vec<i64>]) -> bool {
    let (load, first, bin, weight) = (&a[0], a[1][0], &a[2], &a[3]);
    let total = |b| (0..bin.len()).filter(|&i| bin[i] == b).map(|i| weight[i]).sum::<i64>();
    bin.iter().all(|b| at(load, b - first).is_some())
        && (first..).zip(load).all(|(b, &l)| total(b) == l)
}

fn knapsack(a: &[Vec<i64>]) -> bool {
    let total = |row: &[i64]| row.iter().zip(&a[2]).map(|(c, x)| c * x).sum::<i64>();
    a[2].iter().all(|&x| x >= 0) && total(&a[0]) == a[3][0] && total(&a[1]) == a[4][0]
}

/// These also have a `_reif` and an `_imp` form.
#[rustfmt::skip]
pub const RELATIONS: &[Builtin] = &[
    ("int_eq", "ii", |a| a[0] == a[1]),
    ("int_ne", "ii", |a| a[0] != a[1]),
    ("int_le", "ii", |a| a[0] <= a[1]),
    ("int_lt", "ii", |a| a[0] < a[1]),
    ("int_ge", "ii", |a| a[0] >= a[1]),
    ("int_gt", "ii", |a| a[0] > a[1]),
    ("int_lin_eq", "CIc", |a| dot(a) == a[2][0]),
    ("int_lin_ne", "CIc", |a| dot(a) != a[2][0]),
    ("int_lin_le", "CIc", |a| dot(a) <= a[2][0]),
    ("int_lin_lt", "CIc", |a| dot(a) < a[2][0]),
    ("bool_lin_eq", "CBi", |a| dot(a) == a[2][0]),
    ("bool_lin_le", "CBc", |a| dot(a) <= a[2][0]),
    ("bool_eq", "bb", |a| a[0] == a[1]),
    ("bool_le", "bb", |a| a[0] <= a[1]),
    ("bool_lt", "bb", |a| a[0] < a[1]),
    ("bool_not", "bb", |a| a[0] != a[1]),
    ("bool_xor", "bb", |a| a[0] != a[1]),
    ("bool_clause", "BB", |a| a[0].contains(&1) || a[1].contains(&0)),
    ("array_bool_xor", "B", |a| count(&a[0], 1) % 2 == 1),
    ("set_in", "is", |a| a[1].contains(&a[0][0])),
];

#[rustfmt::skip]
pub const OTHERS: &[Builtin] = &[
    ("bool2int", "bi", |a| a[0] == a[1]),
    ("bool_and", "bbb", |a| a[0][0] & a[1][0] == a[2][0]),
    ("bool_or", "bbb", |a| a[0][0] | a[1][0] == a[2][0]),
    ("bool_xor", "bbb", |a| a[0][0] ^ a[1][0] == a[2][0]),
    ("bool_and_imp", "bbb", |a| a[0][0] & a[1][0] >= a[2][0]),
    ("bool_or_imp", "bbb", |a| a[0][0] | a[1][0] >= a[2][0]),
    ("array_bool_and", "Bb", |a| a[0].contains(&0) == (a[1][0] == 0)),
    ("array_bool_or", "Bb", |a| a[0].contains(&1) == (a[1][0] == 1)),
    ("array_bool_and_imp", "Bb", |a| !a[0].contains(&0) || a[1][0] == 0),
    ("array_bool_or_imp", "Bb", |a| a[0].contains(&1) || a[1][0] == 0),
    ("int_abs", "ii", |a| a[0][0].abs() == a[1][0]),
    ("int_plus", "iii", |a| a[0][0] + a[1][0] == a[2][0]),
    ("int_times", "iii", |a| a[0][0] * a[1][0] == a[2][0]),
    ("int_div", "iii", |a| a[0][0].checked_div(a[1][0]) == Some(a[2][0])),
    ("int_mod", "iii", |a| a[0][0].checked_rem(a[1][0]) == Some(a[2][0])),
    ("int_pow", "iii", |a| power(a[0][0], a[1][0]) == Some(a[2][0])),
    ("int_pow_fixed", "ici", |a| power(a[0][0], a[1][0]) == Some(a[2][0])),
    ("int_min", "iii", |a| a[0][0].min(a[1][0]) == a[2][0]),
    ("int_max", "iii", |a| a[0][0].max(a[1][0]) == a[2][0]),
    ("array_int_minimum", "iI", |a| a[1].iter().min() == Some(&a[0][0])),
    ("array_int_maximum", "iI", |a| a[1].iter().max() == Some(&a[0][0])),
    ("array_int_element", "iCi", element),
    ("array_bool_element", "iTb", element),
    ("array_var_int_element", "iIi", element),
    ("array_var_bool_element", "iBb", element),
    ("array_var_int_element_nonshifted", "iIi", element),
    ("array_var_bool_element_nonshifted", "iBb", element),
    ("fzn_all_different_int", "I", |a| pairs(a[0].len()).all(|(i, j)| a[0][i] != a[0][j])),
    ("fzn_global_cardinality", "ICI", |a| a[1].iter().zip(&a[2]).all(|(&v, &c)| count(&a[0], v) == c)),
    ("fzn_global_cardinality_low_up", "ICCN", |a| (0..a[1].len()).all(|i| (a[2][i]..=a[3][i]).contains(&count(&a[0], a[1][i])))),
    ("fzn_knapsack", "NNIii", knapsack),
    ("fzn_cumulative", "IIIi", cumulative),
    ("fzn_disjunctive", "II", |a| disjunctive(&a[0], &a[1], false)),
    ("fzn_disjunctive_strict", "II", |a| disjunctive(&a[0], &a[1], true)),
    ("fzn_lex_less_int", "II", |a| a[0] < a[1]),
    ("fzn_lex_less_bool", "BB", |a| a[0] < a[1]),
    ("fzn_lex_lesseq_int", "II", |a| a[0] <= a[1]),
    ("fzn_lex_lesseq_bool", "BB", |a| a[0] <= a[1]),
    ("fzn_value_precede_chain_int", "CI", |a| a[0].windows(2).all(|pair| precedes(pair[0], pair[1], &a[1]))),
    ("microcp_all_different_except", "IC", |a| a[0].iter().all(|v| count(&a[0], *v) == 1 || a[1].contains(v))),
    ("microcp_nvalue", "iI", |a| a[0][0] == (0..a[1].len()).filter(|&i| !a[1][..i].contains(&a[1][i])).count() as i64),
    ("microcp_arg_max", "Ici", |a| is_first(a, a[0].iter().max())),
    ("microcp_arg_min", "Ici", |a| is_first(a, a[0].iter().min())),
    ("microcp_diffn", "IIIIt", diffn),
    ("microcp_subcircuit", "Ic", |a| subcircuit(&a[0], a[1][0])),
    ("microcp_packing", "IcIN", packing),
    ("microcp_circuit", "Ic", |a| circuit(&a[0], a[1][0])),
    ("microcp_inverse", "IcIc", |a| undoes(&a[0], a[1][0], &a[2], a[3][0]) && undoes(&a[2], a[3][0], &a[0], a[1][0])),
];
