//! The second concretization of a model (γ in §2.1): variables, clauses and explaining propagators.

mod budget;
mod decompose;
mod diagram;
mod encoder;
mod functions;
mod globals;
mod groups;
mod linear;
mod objective;
mod permutations;
mod resources;
mod shared;

pub use decompose::Decompose;
pub(crate) use decompose::refusal;
pub(crate) use encoder::Encoder;
use microcp::kernel::{Fail, Outcome, Stop};
use microcp::model::flat::{Basic, FlatModel, Literal, Operand, Role, Variable};
use microcp::model::{Direction, ModelError, Var};
use microcp::propagators::Relation;
pub(crate) use objective::Objective;

use self::budget::{Cost, Need};
use self::linear::Sum;
use crate::domains::{IntVar, Predicate, Truth};
use crate::engine::Engine;
use crate::parameters::Parameters;

/// What a model has become in an engine.
pub(crate) struct Concrete {
    pub(crate) encoder: Encoder,
    /// By the index of the model's variable.
    pub(crate) vars: Vec<IntVar>,
    pub(crate) objective: Option<Objective>,
}

struct Loader {
    encoder: Encoder,
    variables: Vec<Variable>,
    vars: Vec<Option<IntVar>>,
    /// Which of the encoder's sums the model states. Among those are the terms of the objective.
    stated: Vec<usize>,
    /// The most bytes that one constraint's encoding may take.
    limit: u64,
}

impl Concrete {
    /// `None` if the stop came before all was loaded.
    pub(crate) fn new(
        model: &FlatModel,
        parameters: &Parameters,
        stop: &Stop,
    ) -> Result<Option<Concrete>, ModelError> {
        let decomposed = match decompose::within_budget(model, parameters, stop) {
            Err(error) if error.is_stopped() => return Ok(None),
            outcome => outcome?,
        };
        let model = decomposed.as_ref().unwrap_or(model);

        let mut variables: Vec<_> = model.variables().collect();
        variables.sort_unstable_by_key(|variable| variable.var.index());
        let mut loader = Loader {
            encoder: Encoder::new(Engine::new(parameters, stop)),
            vars: vec![None; variables.len()],
            variables,
            stated: Vec::new(),
            limit: 0,
        };
        if loader.load(model).is_err() {
            if stop.is_requested() {
                return Ok(None);
            }
            loader.encoder.engine.refute();
        }
        let vars: Vec<_> = loader.vars.iter().map(|x| x.unwrap_or(IntVar::constant(0))).collect();
        let objective = model.objective().map(|(direction, var)| {
            let cost = if direction == Direction::Minimize {
                vars[var.index()]
            } else {
                -vars[var.index()]
            };
            let sums: Vec<_> = loader.stated.iter().map(|&at| &loader.encoder.sums[at]).collect();
            Objective::new(cost, &sums, &loader.encoder)
        });
        Ok(Some(Concrete { encoder: loader.encoder, vars, objective }))
    }
}

/// The constraints, with each group opened.
fn members(model: &FlatModel) -> impl Iterator<Item = Basic> {
    let (mut constraints, mut opened) = (model.constraints(), Vec::new());
    std::iter::from_fn(move || {
        loop {
            match opened.pop().or_else(|| Some(constraints.next()?.1))? {
                Basic::Group(members) => opened.extend(members.into_iter().rev()),
                member => return Some(member),
            }
        }
    })
}

/// Constraints load in stages, so that those that cost a clause for each value find the fewest values.
fn stage(constraint: &Basic) -> usize {
    match constraint {
        Basic::Member { condition: Literal::Constant(true), .. } => 0,
        Basic::Global(_)
        | Basic::Function { .. }
        | Basic::NotEqual { .. }
        | Basic::Equal { .. } => 2,
        _ => 1,
    }
}

impl Loader {
    fn load(&mut self, model: &FlatModel) -> Outcome {
        for Variable { var, min, max, role, .. } in self.variables.clone() {
            match role {
                Role::View { .. } => {}
                _ if min > max => return Err(Fail),
                _ if min == max => self.vars[var.index()] = Some(IntVar::constant(min)),
                _ => self.vars[var.index()] = Some(self.encoder.engine.int_var(min, max)),
            }
        }
        let parameters = self.encoder.engine.parameters.clone();
        let (mut needs, mut count) = (Vec::new(), 0);
        for now in 0..3 {
            for constraint in members(model) {
                self.encoder.heed_stop()?;
                if stage(&constraint) == now {
                    self.post(constraint)?;
                    count += 1;
                } else if now == 1 {
                    needs.extend(Need::of(&constraint, &parameters));
                }
            }
            self.encoder.post_subscripts();
            self.encoder.engine.settle_briefly()?;
            let costs = Vec::from_iter(needs.drain(..).map(|need| self.cost(&need)));
            let constraints = count + costs.len();
            self.limit = budget::limit(costs, constraints, &parameters);
        }
        model.variables().try_for_each(|variable| self.var(variable.var).map(drop))
    }

    fn cost(&self, need: &Need) -> Cost {
        let size = |operand| match operand {
            Operand::Var(var, _) => {
                let Variable { min, max, .. } = self.variables[var.index()];
                self.vars[var.index()]
                    .map_or(max.abs_diff(min).saturating_add(1), |x| self.encoder.size(x))
            }
            _ => 2,
        };
        need.cost(size, &self.encoder.engine.parameters)
    }

    /// A view is made when it is first used, since one of a literal may take a variable.
    fn var(&mut self, var: Var) -> Result<IntVar, Fail> {
        // A chain of views can be long, so it is resolved from its far end, and not by recursion.
        let mut chain = vec![];
        let mut next = Some(var);
        while let Some(view) = next.filter(|next| self.vars[next.index()].is_none()) {
            let Variable { role: Role::View { of, scale, offset }, min, max, .. } =
                self.variables[view.index()]
            else {
                unreachable!("every other variable has been made")
            };
            chain.push((view, of, scale, offset, min, max));
            next = of.var();
        }
        for (view, of, scale, offset, min, max) in chain.into_iter().rev() {
            let x = self.int(of)?;
            self.vars[view.index()] = Some(match (scale, self.encoder.value(x)) {
                (_, Some(value)) => IntVar::constant(
                    (i128::from(scale) * i128::from(value) + i128::from(offset)) as i64,
                ),
                (1, _) => x + offset,
                (-1, _) => -x + offset,
                _ => {
                    let scaled = self.encoder.engine.int_var(min, max);
                    self.linear(
                        Predicate::TRUE,
                        &[(1, scaled), (scale.saturating_neg(), x)],
                        Relation::Equal,
                        offset,
                    )?;
                    scaled
                }
            });
        }
        Ok(self.vars[var.index()].expect("the chain ends with this variable"))
    }

    fn int(&mut self, operand: Operand) -> Result<IntVar, Fail> {
        Ok(match operand {
            Operand::Constant(value) => IntVar::constant(value),
            Operand::Var(var, offset) => self.var(var)? + offset,
            Operand::Literal(literal) => {
                let predicate = self.predicate(literal)?;
                self.encoder.indicator(predicate)
            }
        })
    }

    fn predicate(&mut self, mut literal: Literal) -> Result<Predicate, Fail> {
        // The truth of a view of a literal is that literal, with no 0/1 variable between.
        while let Literal::Above(var, 0)
        | Literal::Equal(var, 1)
        | Literal::AtMost(var, 0)
        | Literal::NotEqual(var, 1) = literal
            && let Role::View { of: Operand::Literal(inner), scale: 1, offset: 0 } =
                self.variables[var.index()].role
        {
            literal = if matches!(literal, Literal::Above(..) | Literal::Equal(..)) {
                inner
            } else {
                !inner
            };
        }
        Ok(match literal {
            Literal::Constant(true) => Predicate::TRUE,
            Literal::Equal(var, value) => {
                let x = self.var(var)?;
                self.encoder.equals(x, value)
            }
            Literal::AtMost(var, value) => self.var(var)?.at_most(value),
            Literal::Constant(false) | Literal::NotEqual(..) | Literal::Above(..) => {
                !self.predicate(!literal)?
            }
        })
    }

    fn ints(&mut self, operands: &[Operand]) -> Result<Vec<IntVar>, Fail> {
        operands.iter().map(|&operand| self.int(operand)).collect()
    }

    fn predicates(&mut self, literals: &[Literal]) -> Result<Vec<Predicate>, Fail> {
        literals.iter().map(|&literal| self.predicate(literal)).collect()
    }

    fn linear(
        &mut self,
        condition: Predicate,
        terms: &[(i64, IntVar)],
        relation: Relation,
        constant: i64,
    ) -> Outcome {
        if self.encoder.truth(condition) == Truth::True && relation != Relation::NotEqual {
            self.stated.push(self.encoder.sums.len());
        }
        self.encoder.linear(condition, terms, relation, constant.into())
    }

    fn post(&mut self, constraint: Basic) -> Outcome {
        let need = Need::of(&constraint, &self.encoder.engine.parameters);
        let is_encoded = need.is_some_and(|need| self.cost(&need).alone() <= self.limit);
        match constraint {
            Basic::Linear { terms, relation, constant, condition } => {
                let term = |&(a, operand): &(i64, Operand)| Ok((a, self.int(operand)?));
                let terms = terms.iter().map(term).collect::<Result<Vec<_>, Fail>>()?;
                let condition = self.predicate(condition)?;
                self.linear(condition, &terms, relation, constant)
            }
            Basic::Equal { x, y, offset, condition }
            | Basic::NotEqual { x, y, offset, condition } => {
                let relation = if matches!(constraint, Basic::Equal { .. }) {
                    Relation::Equal
                } else {
                    Relation::NotEqual
                };
                self.post(Basic::Linear {
                    terms: vec![(1, x), (-1, y)],
                    relation,
                    constant: offset,
                    condition,
                })
            }
            Basic::Member { x, ranges, condition } => {
                let (x, condition) = (self.int(x)?, self.predicate(condition)?);
                self.encoder.member(condition, x, &ranges)
            }
            Basic::Clause(literals) => {
                self.predicates(&literals).and_then(|all| self.encoder.clause(all))
            }
            Basic::Equivalent(a, b) => {
                let (a, b) = (self.predicate(a)?, self.predicate(b)?);
                self.encoder.equivalent(a, b)
            }
            Basic::And { literals, result } => {
                let negated = literals.iter().map(|&literal| !literal);
                self.post(Basic::Clause(negated.chain([result]).collect()))?;
                self.post(Basic::All { literals, condition: result })
            }
            Basic::All { literals, condition } => {
                let condition = self.predicate(condition)?;
                self.predicates(&literals)?
                    .into_iter()
                    .try_for_each(|each| self.encoder.clause([!condition, each]))
            }
            Basic::Odd(literals) => self.predicates(&literals).and_then(|all| self.odd(all)),
            Basic::Function { function, operands, result } => {
                let (operands, result) = (self.ints(&operands)?, self.int(result)?);
                self.encoder.function(function, &operands, result, is_encoded)
            }
            Basic::Global(global) => {
                let mut outcome = Ok(());
                let global = global.map(|operand| {
                    self.int(operand).unwrap_or_else(|fail| {
                        outcome = Err(fail);
                        IntVar::constant(0)
                    })
                });
                outcome.and_then(|()| self.encoder.global(global, is_encoded))
            }
            _ => unreachable!("decomposition has replaced or refused {constraint:?}"),
        }
    }

    /// Replaces two predicates by their parity, until three are left.
    fn odd(&mut self, mut predicates: Vec<Predicate>) -> Outcome {
        loop {
            let (start, rest) = (predicates.len().saturating_sub(3), predicates.len() > 3);
            let mut group = predicates.split_off(start + usize::from(rest));
            if rest {
                let parity = self.encoder.boolean();
                predicates.push(parity);
                group.push(!parity);
            }
            for even in (0..1u32 << group.len()).filter(|bits| bits.count_ones() % 2 == 0) {
                let differs = |(at, &each): (usize, &Predicate)| {
                    if even >> at & 1 == 1 { !each } else { each }
                };
                self.encoder.clause(group.iter().enumerate().map(differs))?;
            }
            if !rest {
                return Ok(());
            }
        }
    }
}
