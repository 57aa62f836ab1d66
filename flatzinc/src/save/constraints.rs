//! Each basic constraint as the FlatZinc that translates back into it.

use microcp::model::flat::{Basic, Function, Literal, Operand};
use microcp::model::{Global, Var};
use microcp::propagators::Relation;

use super::writer::{Writer, Written, list, number};

/// FlatZinc spells out each member of a set that has holes.
const MOST_MEMBERS: i128 = 10_000;

const ALWAYS: Literal = Literal::Constant(true);

impl Writer<'_> {
    /// `var = scale · of + offset`
    pub fn view(&mut self, var: Var, of: Operand, scale: i64, offset: i64) -> Written<()> {
        let terms = vec![(1, Operand::Var(var, 0)), (scale.saturating_neg(), of)];
        self.linear(terms, Relation::Equal, offset, ALWAYS)
    }

    pub fn constraint(&mut self, basic: Basic) -> Written<()> {
        match basic {
            Basic::Linear { terms, relation, constant, condition } => {
                self.linear(terms, relation, constant, condition)?
            }
            Basic::Equal { x, y, offset, condition } => {
                self.linear(vec![(1, x), (-1, y)], Relation::Equal, offset, condition)?
            }
            Basic::NotEqual { x, y, offset, condition } => {
                self.linear(vec![(1, x), (-1, y)], Relation::NotEqual, offset, condition)?
            }
            Basic::Member { x, ranges, condition } => self.member(x, &ranges, condition)?,
            Basic::Clause(literals) => {
                let args = [self.booleans(literals)?, "[]".into()];
                self.post("bool_clause", &args)
            }
            Basic::Equivalent(a, b) => {
                let args = [self.boolean(a), self.boolean(b)];
                self.post("bool_eq", &args)
            }
            Basic::And { literals, result } => {
                let args = [self.booleans(literals)?, self.boolean(result)];
                self.post("array_bool_and", &args)
            }
            Basic::All { literals, condition } => {
                let args = [self.booleans(literals)?, self.boolean(condition)];
                self.post("array_bool_and_imp", &args)
            }
            Basic::Odd(literals) => {
                let args = [self.booleans(literals)?];
                self.post("array_bool_xor", &args)
            }
            Basic::Function { function, operands, result } => {
                self.function(function, &operands, result)?
            }
            Basic::Global(global) => self.global(global)?,
            Basic::Group(members) => members.into_iter().try_for_each(|it| self.constraint(it))?,
            _ => return Err("only its code knows what a custom constraint means"),
        }
        Ok(())
    }

    fn implied(&mut self, name: &str, mut args: Vec<String>, condition: Literal) {
        args.extend((condition != ALWAYS).then(|| self.boolean(condition)));
        self.post(format_args!("{name}{}", if condition == ALWAYS { "" } else { "_imp" }), &args);
    }

    fn linear(
        &mut self,
        terms: Vec<(i64, Operand)>,
        relation: Relation,
        constant: i64,
        condition: Literal,
    ) -> Written<()> {
        let (name, sign) = match relation {
            Relation::Equal => ("int_lin_eq", 1),
            Relation::NotEqual => ("int_lin_ne", 1),
            Relation::LessEqual => ("int_lin_le", 1),
            _ => ("int_lin_le", -1),
        };
        let weights =
            self.constants(terms.iter().map(|term| term.0.saturating_mul(sign)).collect())?;
        let operands = list(terms.iter().map(|term| self.integer(term.1)))?;
        self.implied(
            name,
            vec![weights, operands, number(constant.saturating_mul(sign))?],
            condition,
        );
        Ok(())
    }

    fn member(&mut self, x: Operand, ranges: &[(i64, i64)], condition: Literal) -> Written<()> {
        let ((min, max), x) = (self.bounds(x), self.integer(x)?);
        let ranges = ranges.iter().map(|&(low, high)| (low.max(min), high.min(max)));
        let ranges = Vec::from_iter(ranges.filter(|(low, high)| low <= high));
        let size: i128 = ranges.iter().map(|&(low, high)| i128::from(high - low) + 1).sum();
        let set = match ranges[..] {
            [(low, high)] => format!("{low}..{high}"),
            _ if size <= MOST_MEMBERS.max(4 * ranges.len() as i128) => {
                let members = ranges.iter().flat_map(|&(low, high)| low..=high);
                format!("{{{}}}", Vec::from_iter(members.map(|it| it.to_string())).join(","))
            }
            _ => {
                let within = |&(low, high): &(i64, i64)| {
                    Ok(self.helper("bool", "set_in_reif", &[x.clone(), format!("{low}..{high}")]))
                };
                let args = [list(ranges.iter().map(within))?, self.booleans([condition])?];
                self.post("bool_clause", &args);
                return Ok(());
            }
        };
        self.implied("set_in", vec![x, set], condition);
        Ok(())
    }

    fn function(
        &mut self,
        function: Function,
        operands: &[Operand],
        result: Operand,
    ) -> Written<()> {
        let result = self.integer(result)?;
        let name = match (function, operands) {
            (Function::Times, _) => "int_times",
            (Function::Divide, _) => "int_div",
            (Function::Modulo, _) => "int_mod",
            (Function::Power, _) => "int_pow",
            (Function::Absolute, _) => "int_abs",
            (Function::Minimum | Function::Maximum, _) => {
                let end = if function == Function::Minimum { "minimum" } else { "maximum" };
                let args = [result, self.integers(operands)?];
                self.post(format_args!("array_int_{end}"), &args);
                return Ok(());
            }
            (Function::Element, [array @ .., index]) => {
                let (index, ty) = (self.integer(*index)?, format!("1..{}", array.len()));
                let from_one = self.helper(ty, "int_plus", &[index, "1".into()]);
                let args = [from_one, self.integers(array)?, result];
                self.post("array_var_int_element", &args);
                return Ok(());
            }
            _ => return Err("FlatZinc has no such function"),
        };
        let args = operands.iter().map(|&x| self.integer(x)).chain([Ok(result)]);
        let args = args.collect::<Written<Vec<_>>>()?;
        self.post(name, &args);
        Ok(())
    }

    fn global(&mut self, global: Global<Operand>) -> Written<()> {
        use Global::*;
        let annotation = match global {
            AllDifferentValues { .. } => " :: value_propagation",
            AllDifferentBounds { .. } => " :: bounds",
            _ => "",
        };
        let zero = || "0".to_owned();
        let state = |state: usize| i64::try_from(state).unwrap_or(i64::MAX);
        let (name, args) = match global {
            AllDifferent { vars } | AllDifferentValues { vars } | AllDifferentBounds { vars } => {
                ("fzn_all_different_int", vec![self.integers(&vars)?])
            }
            AllDifferentExcept { vars, except } => (
                "microcp_all_different_except",
                vec![self.integers(&vars)?, self.constants(except)?],
            ),
            Cardinality { vars, values, counts } => (
                "fzn_global_cardinality",
                vec![self.integers(&vars)?, self.constants(values)?, self.integers(&counts)?],
            ),
            NValue { vars, count } => {
                ("microcp_nvalue", vec![self.integer(count)?, self.integers(&vars)?])
            }
            Table { vars, tuples } if vars.is_empty() => {
                ("bool_eq", vec![(tuples.rows().len() > 0).to_string(), "true".into()])
            }
            Table { vars, tuples } => (
                "microcp_table",
                vec![self.integers(&vars)?, self.constants(tuples.rows().flatten().collect())?],
            ),
            Knapsack { taken, weights, total } => (
                "microcp_knapsack",
                vec![self.integers(&taken)?, self.constants(weights)?, self.integer(total)?],
            ),
            Packing { bins, weights, loads } => (
                "microcp_packing",
                vec![
                    self.integers(&loads)?,
                    zero(),
                    self.integers(&bins)?,
                    self.constants(weights)?,
                ],
            ),
            Circuit { next } => ("microcp_circuit", vec![self.integers(&next)?, zero()]),
            Subcircuit { next } => ("microcp_subcircuit", vec![self.integers(&next)?, zero()]),
            Inverse { f, g } => {
                ("microcp_inverse", vec![self.integers(&f)?, zero(), self.integers(&g)?, zero()])
            }
            Regular { vars, automaton } => {
                let moves = automaton.moves().iter();
                let moves = moves.flat_map(|&(from, symbol, to)| [state(from), symbol, state(to)]);
                let accepting = automaton.accepting().iter().copied().map(state);
                let (vars, start) = (self.integers(&vars)?, number(state(automaton.start()))?);
                let (moves, accepting) =
                    (self.constants(moves.collect())?, self.constants(accepting.collect())?);
                ("microcp_automaton", vec![vars, start, moves, accepting])
            }
            Disjunctive { starts, durations } => {
                ("fzn_disjunctive_strict", self.arrays([starts, durations])?)
            }
            Cumulative { starts, durations, demands, capacity } => {
                let mut args = self.arrays([starts, durations, demands])?;
                args.push(self.integer(capacity)?);
                ("fzn_cumulative", args)
            }
            Diffn { x, y, width, height, strict } => {
                let mut args = self.arrays([x, y, width, height])?;
                args.push(strict.to_string());
                ("microcp_diffn", args)
            }
            Lex { left, right, strict: true } => ("fzn_lex_less_int", self.arrays([left, right])?),
            Lex { left, right, .. } => ("fzn_lex_lesseq_int", self.arrays([left, right])?),
            ValuePrecede { chain, vars } => {
                ("fzn_value_precede_chain_int", vec![self.constants(chain)?, self.integers(&vars)?])
            }
            ArgMax { vars, index } => {
                ("microcp_arg_max", vec![self.integers(&vars)?, zero(), self.integer(index)?])
            }
            _ => return Err("FlatZinc has no such global constraint"),
        };
        self.post_annotated(name, &args, annotation);
        Ok(())
    }

    fn arrays<const N: usize>(&mut self, arrays: [Vec<Operand>; N]) -> Written<Vec<String>> {
        arrays.iter().map(|array| self.integers(array)).collect()
    }
}
