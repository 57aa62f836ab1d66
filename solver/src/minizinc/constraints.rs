//! Basic constraints as MiniZinc.

use std::collections::{BTreeSet, HashMap};
use std::fmt;

use super::terms::{LONGEST_CHAIN, Terms, join, plus};
use crate::model::flat::{Basic, Function, Literal, Operand};
use crate::propagators::Relation;

/// It keeps what the constraints so far need declared.
pub(super) struct Writer<'a> {
    pub(super) terms: &'a Terms,
    /// The files of MiniZinc's library.
    pub(super) includes: BTreeSet<&'static str>,
    /// Each distinct table, with its number.
    pub(super) tables: HashMap<String, usize>,
}

impl Writer<'_> {
    pub(super) fn new(terms: &Terms) -> Writer<'_> {
        Writer { terms, includes: BTreeSet::new(), tables: HashMap::new() }
    }

    /// MiniZinc takes its items in any order, so these can follow the constraints that use them.
    pub(super) fn write_preliminaries(self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut tables = Vec::from_iter(self.tables);
        tables.sort_by_key(|table| table.1);
        for (rows, number) in tables {
            writeln!(f, "array[int, int] of int: rows{number} = {rows};")?;
        }
        self.includes.iter().try_for_each(|file| writeln!(f, "include \"{file}.mzn\";"))
    }

    /// Constraints that together say what a basic one does.
    pub(super) fn constraints(&mut self, basic: Basic) -> Vec<String> {
        let terms = self.terms;
        let implied = |condition: Literal, constraint: String| match condition {
            Literal::Constant(true) => constraint,
            _ => format!("{} -> {constraint}", terms.literal(condition)),
        };
        let compare = |x, symbol, y, offset| {
            format!("{} {symbol} {}", terms.operand(x), plus(&terms.operand(y), offset))
        };
        vec![match basic {
            Basic::Linear { terms: sum, relation, constant, condition } => {
                let sum = terms.sum(&sum, 0);
                implied(condition, format!("{sum} {} {constant}", symbol(relation)))
            }
            Basic::Equal { x, y, offset, condition } => {
                implied(condition, compare(x, "=", y, offset))
            }
            Basic::NotEqual { x, y, offset, condition } => {
                implied(condition, compare(x, "!=", y, offset))
            }
            Basic::Member { x, ranges, condition } => implied(condition, self.member(x, &ranges)),
            Basic::Clause(literals) => self.junction("exists", " \\/ ", &literals),
            Basic::Equivalent(a, b) => format!("{} <-> {}", terms.literal(a), terms.literal(b)),
            Basic::And { literals, result } => {
                let all = self.junction("forall", " /\\ ", &literals);
                format!("{} <-> {all}", terms.literal(result))
            }
            Basic::All { literals, condition } => {
                implied(condition, self.junction("forall", " /\\ ", &literals))
            }
            Basic::Odd(literals) => self.junction("xorall", " xor ", &literals),
            Basic::Function { function, operands, result } => {
                self.function(function, &operands, &terms.operand(result))
            }
            Basic::Global(global) => return self.global(global),
            Basic::Group(members) => {
                return members.into_iter().flat_map(|member| self.constraints(member)).collect();
            }
            _ => unreachable!("{basic:?} was refused"),
        }]
    }

    fn junction(&self, function: &str, operator: &str, literals: &[Literal]) -> String {
        let literals = literals.iter().map(|&literal| self.terms.literal(literal));
        match literals.len() {
            0 => (function == "forall").to_string(),
            1..=LONGEST_CHAIN => join(literals, operator),
            _ => format!("{function}([{}])", join(literals, ", ")),
        }
    }

    fn member(&self, x: Operand, ranges: &[(i64, i64)]) -> String {
        let (min, max) = self.terms.bounds(x);
        let within = ranges.iter().map(|&(low, high)| (low.max(min), high.min(max)));
        let sets =
            within.filter(|(low, high)| low <= high).map(|(low, high)| format!("{low}..{high}"));
        match &Vec::from_iter(sets)[..] {
            [] => "false".into(),
            [set] => format!("{} in {set}", self.terms.operand(x)),
            sets => format!("{} in array_union([{}])", self.terms.operand(x), sets.join(", ")),
        }
    }

    fn function(&self, function: Function, operands: &[Operand], result: &str) -> String {
        let terms = self.terms;
        let infix = |symbol| join(operands.iter().map(|&x| terms.factor(x)), symbol);
        let value = match (function, operands) {
            (Function::Minimum | Function::Maximum, []) | (Function::Element, [_]) => {
                return "false".into();
            }
            (Function::Times, _) => infix(" * "),
            (Function::Divide, _) => infix(" div "),
            (Function::Modulo, _) => infix(" mod "),
            (Function::Power, &[x, y]) => return self.power(x, y, result),
            (Function::Absolute, &[x]) => format!("abs({})", terms.operand(x)),
            (Function::Minimum, _) => format!("min({})", terms.array(operands, 0)),
            (Function::Maximum, _) => format!("max({})", terms.array(operands, 0)),
            (Function::Element, [array @ .., index]) => {
                format!("{}[{}]", terms.array(array, 0), terms.shifted(*index, 1))
            }
            _ => unreachable!("{function:?} with {} operands", operands.len()),
        };
        format!("{result} = {value}")
    }

    /// Versions and solvers differ on a negative exponent, so none is left to them.
    fn power(&self, x: Operand, y: Operand, result: &str) -> String {
        let (base, exponent) = (self.terms.factor(x), self.terms.factor(y));
        if self.terms.bounds(y).0 >= 0 {
            return format!("{result} = pow({base}, {exponent})");
        }
        format!(
            "({base} != 0 \\/ {exponent} >= 0) /\\ {result} = if {exponent} >= 0 \
             then pow({base}, max({exponent}, 0)) elseif abs({base}) != 1 then 0 \
             elseif {exponent} mod 2 = 0 then 1 else {base} endif"
        )
    }
}

fn symbol(relation: Relation) -> &'static str {
    match relation {
        Relation::Equal => "=",
        Relation::NotEqual => "!=",
        Relation::LessEqual => "<=",
        _ => ">=",
    }
}
