//! From a flat model to a draft.

use microcp::kernel::Stop;
use microcp::model::flat::{Basic, FlatModel, Literal, Operand, Role, Variable};
use microcp::model::{Direction, Var};
use microcp::propagators::Relation;

use super::row::{Member, Row, Sum, vars};
use super::terms::{Affine, Atom, Lit, Test, Truth};
use super::{Domains, Draft};

/// A parity constraint on more literals would take too many clauses.
const LONGEST_PARITY: usize = 3;

impl Draft {
    /// `None` if a variable has no value, or if it is stopped.
    pub(crate) fn read(model: &FlatModel, pinned: &[Var], stop: &Stop) -> Option<Draft> {
        let variables = Vec::from_iter(model.variables());
        // A view stands in no row, and counts as fixed.
        let mut bounds = vec![(0, 0); variables.len()];
        for variable in variables.iter().filter(|it| !matches!(it.role, Role::View { .. })) {
            bounds[variable.var.index()] =
                Some((variable.min, variable.max)).filter(|it| it.0 <= it.1)?;
        }
        let mut draft = Draft {
            domains: Domains::new(bounds),
            rows: Vec::new(),
            sources: Vec::new(),
            is_rewritten: Vec::new(),
            locked: Default::default(),
            is_reshaped: false,
            images: vec![Affine::constant(0); variables.len()],
            pinned: pinned.iter().map(|var| var.index() as u32).collect(),
            cost: Affine::constant(0),
            queue: Default::default(),
            is_queued: Vec::new(),
            heard: 0,
            substituted: Vec::new(),
            changes: 0,
        };
        for Variable { var, role, .. } in variables {
            draft.images[var.index()] = match role {
                Role::View { of, scale, offset } => draft.affine(of).scaled(scale, offset),
                _ => draft.domains.resolve_atom(Atom::Var(var.index() as u32)),
            };
        }
        if let Some((direction, var)) = model.objective() {
            let sign = if direction == Direction::Minimize { 1 } else { -1 };
            draft.cost = draft.images[var.index()].scaled(sign, 0);
        }
        for (_, constraint) in model.constraints() {
            if stop.is_requested() {
                return None;
            }
            draft.is_rewritten.push(false);
            if draft.read_constraint(&constraint).is_none() {
                let operands = constraint.operands().into_iter().map(|x| draft.affine(x));
                draft.push(Row::Opaque(vars(&Vec::from_iter(operands)).collect()));
            }
        }
        draft.is_queued = vec![false; draft.rows.len()];
        draft.index();
        Some(draft)
    }

    fn affine(&self, operand: Operand) -> Affine {
        match operand {
            Operand::Constant(value) => Affine::constant(value),
            Operand::Var(var, offset) => self.images[var.index()].scaled(1, offset),
            Operand::Literal(literal) => self.domains.resolve_truth(self.truth(literal)).into(),
        }
    }

    fn truth(&self, literal: Literal) -> Truth {
        let (var, test, value) = match literal {
            Literal::Constant(truth) => return Truth::Known(truth),
            Literal::Equal(var, value) => (var, Test::Equal, value),
            Literal::NotEqual(var, value) => (var, Test::NotEqual, value),
            Literal::AtMost(var, value) => (var, Test::AtMost, value),
            Literal::Above(var, value) => (var, Test::Above, value),
        };
        self.images[var.index()].compared(test, value.into())
    }

    /// Adds the rows of a constraint, or returns `None` if it has to be opaque.
    fn read_constraint(&mut self, constraint: &Basic) -> Option<()> {
        match *constraint {
            Basic::Linear { ref terms, relation, constant, condition } => {
                self.read_sum(terms, relation, constant, condition)?
            }
            Basic::Equal { x, y, offset, condition } => {
                self.read_sum(&[(1, x), (-1, y)], Relation::Equal, offset, condition)?
            }
            Basic::NotEqual { x, y, offset, condition } => {
                self.read_sum(&[(1, x), (-1, y)], Relation::NotEqual, offset, condition)?
            }
            Basic::Member { x, ref ranges, condition } => {
                let (x, ranges) = (self.affine(x), merged(ranges));
                self.push_if(condition, |_, condition| {
                    Some(Row::Member(Box::new(Member { x, ranges, condition })))
                })?
            }
            Basic::Clause(ref literals) => self.push_clause(literals.iter().copied()),
            Basic::Equivalent(a, b) => {
                [[!a, b], [a, !b]].into_iter().for_each(|it| self.push_clause(it))
            }
            Basic::And { ref literals, result } => {
                self.push_clause(literals.iter().map(|&literal| !literal).chain([result]));
                literals.iter().for_each(|&literal| self.push_clause([!result, literal]));
            }
            Basic::All { ref literals, condition } => {
                literals.iter().for_each(|&literal| self.push_clause([!condition, literal]))
            }
            Basic::Odd(ref literals) if literals.len() <= LONGEST_PARITY => {
                for even in (0..1u32 << literals.len()).filter(|bits| bits.count_ones() % 2 == 0) {
                    let differs =
                        |(at, &it): (usize, &Literal)| if even >> at & 1 == 1 { !it } else { it };
                    self.push_clause(literals.iter().enumerate().map(differs));
                }
            }
            Basic::Function { function, ref operands, result } => {
                let operands = operands.iter().chain([&result]).map(|&x| self.affine(x));
                self.push(Row::Function(function, operands.collect()));
            }
            _ => return None,
        }
        Some(())
    }

    fn read_sum(
        &mut self,
        terms: &[(i64, Operand)],
        relation: Relation,
        constant: i64,
        condition: Literal,
    ) -> Option<()> {
        let (sign, test) = match relation {
            Relation::LessEqual => (1, Test::AtMost),
            Relation::GreaterEqual => (-1, Test::AtMost),
            Relation::Equal => (1, Test::Equal),
            Relation::NotEqual => (1, Test::NotEqual),
            _ => return None,
        };
        self.push_if(condition, |draft, condition| {
            let operands = terms.iter().map(|&(a, x)| (sign * i128::from(a), draft.affine(x)));
            Sum::new(operands, test, sign * i128::from(constant), condition).map(Row::Sum)
        })
    }

    fn push_if(
        &mut self,
        condition: Literal,
        row: impl FnOnce(&Draft, Option<Lit>) -> Option<Row>,
    ) -> Option<()> {
        self.push(match self.truth(condition) {
            Truth::Known(false) => Row::Dropped,
            Truth::Known(true) => row(self, None)?,
            Truth::Open(lit) => row(self, Some(lit))?,
        });
        Some(())
    }

    fn push_clause(&mut self, literals: impl IntoIterator<Item = Literal>) {
        let clause = Row::clause(literals.into_iter().map(|it| self.truth(it)), &self.domains);
        self.push(clause);
    }

    /// Adds a row of the constraint at hand.
    fn push(&mut self, row: Row) {
        self.sources.push(self.is_rewritten.len() as u32 - 1);
        if let Row::Clause(_) = row {
            return self.rows.push(row);
        }
        self.rows.push(Row::Dropped);
        self.store(self.rows.len() - 1, row);
    }
}

/// The same values as ranges that are sorted by their starts, in ranges that are apart.
fn merged(ranges: &[(i64, i64)]) -> Vec<(i64, i64)> {
    let mut ranges = Vec::from_iter(ranges.iter().copied().filter(|range| range.0 <= range.1));
    ranges.dedup_by(|later, earlier| {
        let touches = later.0 <= earlier.1.saturating_add(1);
        earlier.1 = if touches { earlier.1.max(later.1) } else { earlier.1 };
        touches
    });
    ranges
}
