//! Global constraints as MiniZinc's own.
//!
//! Those count from 1, and assert what ours enforce or allow: that no array is empty, no size negative
//! and no value listed twice. Such cases are written out here.

use std::collections::BTreeSet;

use super::constraints::Writer;
use super::terms::{join, list};
use crate::model::flat::Operand;
use crate::model::{Automaton, Global};

impl Writer<'_> {
    pub(super) fn global(&mut self, global: Global<Operand>) -> Vec<String> {
        use Global::*;
        let terms = self.terms;
        let (one, all) = (|x| terms.operand(x), |x: &[Operand]| terms.array(x, 0));
        let from_1 = |x: &[Operand]| terms.array(x, 1);
        let mut also = Vec::new();
        // MiniZinc must see from its bounds that a size is not negative.
        let mut sizes = |sizes: &[Operand]| {
            list(sizes.iter().map(|&size| match terms.bounds(size).0 {
                0.. => one(size),
                _ => {
                    also.push(format!("{} >= 0", one(size)));
                    format!("max({}, 0)", one(size))
                }
            }))
        };
        let main = match global {
            AllDifferent { vars } => self.call("all_different", [all(&vars)]) + " :: domain",
            AllDifferentBounds { vars } => self.call("all_different", [all(&vars)]) + " :: bounds",
            AllDifferentValues { vars } => self.call("all_different", [all(&vars)]),
            AllDifferentExcept { vars, .. } if vars.is_empty() => return Vec::new(),
            AllDifferentExcept { vars, except } => {
                let except = format!("{{{}}}", join(except, ", "));
                self.call("alldifferent_except", [all(&vars), except])
            }
            NValue { vars, count } if vars.is_empty() => format!("{} = 0", one(count)),
            NValue { vars, count } => self.call("nvalue", [one(count), all(&vars)]),
            Cardinality { vars, values, counts } => {
                if vars.is_empty() || values.is_empty() || has_repeats(&values) {
                    let ones = vec![1; vars.len()];
                    let each = values.into_iter().zip(counts);
                    return each.map(|(value, n)| self.weight_at(value, &vars, &ones, n)).collect();
                }
                self.call("global_cardinality", [all(&vars), list(values), all(&counts)])
            }
            Table { vars, tuples } if vars.is_empty() || tuples.rows().len() == 0 => {
                (tuples.rows().len() > 0).to_string()
            }
            Table { vars, tuples } => {
                let rows = self.rows(tuples.rows());
                self.call("table", [all(&vars), rows])
            }
            Knapsack { taken, weights, total } => {
                let unsure = taken.iter().filter(|&&x| !matches!(terms.bounds(x), (0.., ..=1)));
                also.extend(unsure.map(|&x| format!("{} in 0..1", one(x))));
                let weighted = Vec::from_iter(weights.into_iter().zip(taken));
                format!("{} = {}", one(total), terms.sum(&weighted, 0))
            }
            Packing { bins, weights, loads } => {
                also.extend(
                    bins.iter().map(|&x| format!("{} in 0..{}", one(x), loads.len() as i64 - 1)),
                );
                if bins.is_empty() || loads.is_empty() || weights.iter().any(|&weight| weight < 0) {
                    let each = (0..).zip(loads);
                    also.extend(each.map(|(bin, load)| self.weight_at(bin, &bins, &weights, load)));
                    return also;
                }
                self.call("bin_packing_load", [all(&loads), from_1(&bins), list(weights)])
            }
            Circuit { next } | Subcircuit { next } if next.len() < 2 => {
                return next.iter().map(|&x| format!("{} = 0", one(x))).collect();
            }
            Circuit { next } => self.call("circuit", [from_1(&next)]),
            Subcircuit { next } => self.call("subcircuit", [from_1(&next)]),
            Inverse { f, .. } if f.is_empty() => return Vec::new(),
            Inverse { f, g } => self.call("inverse", [from_1(&f), from_1(&g)]),
            Regular { vars, automaton } => self.regular(&vars, &automaton),
            Disjunctive { starts, .. } | Diffn { x: starts, .. } if starts.is_empty() => {
                return Vec::new();
            }
            Disjunctive { starts, durations } => {
                self.call("disjunctive_strict", [all(&starts), sizes(&durations)])
            }
            Cumulative { starts, capacity, .. } if starts.is_empty() => {
                format!("{} >= 0", one(capacity))
            }
            Cumulative { starts, durations, demands, capacity } => {
                // Some versions hold a task to the capacity even if it takes no time.
                let (lengths, heights) = (sizes(&durations), sizes(&demands));
                let heights = match durations.iter().all(|&x| terms.bounds(x).0 > 0) {
                    true => heights,
                    false => format!(
                        "[{heights}[i] * bool2int({lengths}[i] > 0) | i in 1..{}]",
                        starts.len()
                    ),
                };
                also.push(format!("{} >= 0", one(capacity)));
                self.call("cumulative", [all(&starts), lengths, heights, one(capacity)])
            }
            Diffn { x, y, width, height, strict } => {
                let name = if strict { "diffn" } else { "diffn_nonstrict" };
                self.call(name, [all(&x), all(&y), sizes(&width), sizes(&height)])
            }
            Lex { left, right, strict } => {
                let common = left.len().min(right.len());
                let may_tie = left.len() + usize::from(strict) <= right.len();
                let name = if may_tie { "lex_lesseq" } else { "lex_less" };
                match common {
                    0 => may_tie.to_string(),
                    _ => self.call(name, [all(&left[..common]), all(&right[..common])]),
                }
            }
            ValuePrecede { vars, .. } if vars.is_empty() => return Vec::new(),
            ValuePrecede { chain, vars } => {
                let link = |pair: &[i64]| match *pair {
                    [a, b] if a != b => {
                        self.call("value_precede", [a.to_string(), b.to_string(), all(&vars)])
                    }
                    _ => format!("forall(x in {})(x != {})", all(&vars), pair[0]),
                };
                return chain.windows(2).map(link).collect();
            }
            ArgMax { vars, .. } if vars.is_empty() => "false".into(),
            ArgMax { vars, index } => {
                format!("{} = {}", terms.shifted(index, 1), self.call("arg_max", [all(&vars)]))
            }
            #[allow(unreachable_patterns, reason = "another crate must allow for more")]
            _ => unreachable!("{} is not written", global.name()),
        };
        also.push(main);
        also
    }

    fn call<const N: usize>(&mut self, name: &'static str, arguments: [String; N]) -> String {
        self.includes.insert(name);
        format!("{name}({})", arguments.join(", "))
    }

    /// The name of an array with these rows. Constraints often share theirs.
    fn rows(&mut self, rows: impl Iterator<Item: AsRef<[i64]>>) -> String {
        let text = format!("[| {} |]", join(rows.map(|row| join(row.as_ref(), ", ")), " | "));
        let next = self.tables.len();
        format!("rows{}", self.tables.entry(text).or_insert(next))
    }

    /// `total` is the weight of the variables that equal `value`.
    fn weight_at(&self, value: i64, vars: &[Operand], weights: &[i64], total: Operand) -> String {
        let term =
            |(&x, weight)| format!("{weight} * bool2int({} = {value})", self.terms.operand(x));
        let terms = vars.iter().zip(weights).map(term).chain(["0".into()]);
        format!("{} = sum({})", self.terms.operand(total), list(terms))
    }

    /// A table for each step, since MiniZinc's automata want their symbols in a range from 1.
    fn regular(&mut self, vars: &[Operand], automaton: &Automaton) -> String {
        let (moves, start) = (automaton.moves(), automaton.start());
        if vars.is_empty() || moves.is_empty() {
            return (vars.is_empty() && automaton.accepting().contains(&start)).to_string();
        }
        let states = BTreeSet::from_iter(moves.iter().flat_map(|m| [m.0, m.2]).chain([start]));
        let states = Vec::from_iter(states);
        let rank = |state: usize| states.partition_point(|&other| other < state) as i64;
        let rows =
            self.rows(moves.iter().map(|&(from, symbol, to)| [rank(from), symbol, rank(to)]));
        let accepting = automaton.accepting().iter().filter(|q| states.binary_search(q).is_ok());
        let step = self.call("table", ["[q[i - 1], x[i], q[i]]".into(), rows]);
        format!(
            "let {{ array[int] of var int: x = {}; array[0..{n}] of var 0..{}: q }} in \
             q[0] = {} /\\ q[{n}] in {{{}}} /\\ forall(i in 1..{n})({step})",
            self.terms.array(vars, 0),
            states.len() - 1,
            rank(start),
            join(accepting.map(|&state| rank(state)), ", "),
            n = vars.len(),
        )
    }
}

fn has_repeats(values: &[i64]) -> bool {
    BTreeSet::from_iter(values).len() < values.len()
}
