//! From a draft back to a flat model.

use microcp::model::flat::{Basic, FlatModel, Literal, Operand, Role, Variable};
use microcp::propagators::Relation;

use super::{Atom, Draft, Lit, Row, Sum, Term, Test, Truth};

impl Draft {
    /// The model that it was read from with the changes made, unless there are none.
    pub(crate) fn write(&self, model: &FlatModel) -> Option<FlatModel> {
        let mut old = Vec::from_iter(model.variables());
        old.sort_unstable_by_key(|variable| variable.var.index());
        let writer = Writer(&old);
        let variables = self.variables(&writer);

        let holes = self.domains.holes().into_iter().map(|(var, value)| {
            Basic::Clause(vec![writer.literal(Lit { var, test: Test::NotEqual, value })])
        });
        let derived = writer.constraints(&self.rows[self.sources.len()..]);
        let added = Vec::from_iter(holes.chain(derived.into_iter().flatten()));
        if variables == old && added.is_empty() && !self.is_rewritten.contains(&true) {
            return None;
        }
        let mut end = 0;
        let replace = |position: usize| {
            let start = end;
            end += self.sources[start..].iter().take_while(|&&at| at as usize == position).count();
            self.is_rewritten[position].then(|| writer.constraints(&self.rows[start..end]))?
        };
        Some(model.rewrite(variables, replace, added))
    }

    fn variables(&self, writer: &Writer) -> Vec<Variable> {
        let mut variables = writer.0.to_vec();
        for var in 0..self.domains.len() {
            let variable = &mut variables[var as usize];
            if let Role::View { .. } = variable.role {
                continue;
            }
            let (min, max) = self.domains.bounds(var);
            (variable.min, variable.max) = (min, max);
            let high = self.domains.bit(var).filter(|_| self.domains.is_substituted(var));
            match high.map(|high| self.domains.resolve(high)) {
                Some(Truth::Known(true)) => variable.min = max,
                Some(Truth::Known(false)) => variable.max = min,
                Some(Truth::Open(lit)) => {
                    let of = Operand::Literal(writer.literal(lit));
                    let view = Role::View { of, scale: 1, offset: min };
                    // What tells solutions apart is now behind the view.
                    if std::mem::replace(&mut variable.role, view) == Role::Declared {
                        variables[lit.var as usize].role = Role::Declared;
                    }
                }
                None => {}
            }
        }
        variables
    }
}

/// The variables of the model, by their indices.
struct Writer<'a>(&'a [Variable]);

impl Writer<'_> {
    fn literal(&self, Lit { var, test, value }: Lit) -> Literal {
        let var = self.0[var as usize].var;
        match test {
            Test::Above => Literal::Above(var, value),
            Test::AtMost => Literal::AtMost(var, value),
            Test::Equal => Literal::Equal(var, value),
            Test::NotEqual => Literal::NotEqual(var, value),
        }
    }

    /// `None` if a row cannot be written. Its constraint, which the rows imply, then stays as it was.
    fn constraints(&self, rows: &[Row]) -> Option<Vec<Basic>> {
        let basic = |row: &Row| match row {
            Row::Clause(all) => {
                Some(Basic::Clause(all.iter().map(|&it| self.literal(it)).collect()))
            }
            Row::Sum(sum) => self.linear(sum),
            _ => None,
        };
        rows.iter().filter(|row| !matches!(row, Row::Dropped)).map(basic).collect()
    }

    fn linear(&self, sum: &Sum) -> Option<Basic> {
        let term = |&Term { weight, atom }: &Term| match atom {
            Atom::Var(var) => (weight, Operand::Var(self.0[var as usize].var, 0)),
            Atom::Lit(lit) => (weight, Operand::Literal(self.literal(lit))),
        };
        Some(Basic::Linear {
            terms: sum.terms.iter().map(term).collect(),
            relation: match sum.test {
                Test::Equal => Relation::Equal,
                Test::NotEqual => Relation::NotEqual,
                _ => Relation::LessEqual,
            },
            constant: sum.limit.try_into().ok()?,
            condition: sum.condition.map_or(Literal::Constant(true), |lit| self.literal(lit)),
        })
    }
}
