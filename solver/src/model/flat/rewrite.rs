//! Making one flat model from another, with no flattening.

use super::{Basic, FlatModel, Literal, Operand, Role, Variable};
use crate::model::Model;
use crate::model::atom::Atom;
use crate::model::constraint::{Body, Statement};
use crate::model::kind::Kind;
use crate::model::origins::Origins;
use crate::model::variables::{self, Definition, sources_first};
use crate::propagators::Relation;

impl FlatModel {
    /// A copy with some variables and constraints changed, for an operator such as presolve.
    ///
    /// Each of `variables` takes the place of the one with its `var`, and the bounds of views follow.
    /// `replace` is given each constraint's position in [`constraints`](Self::constraints), and returns
    /// what takes its place and its origin, or `None` to keep it. What is `added` has no origin.
    ///
    /// Nothing is flattened, so the caller keeps to the limits that [`Basic`] states, widens no
    /// variable, and makes no cycle of views. No variable of the copy is [hidden](Model::hide), so
    /// that no later operator takes the meaning from one that has it now.
    ///
    /// ```
    /// use microcp::model::Model;
    /// use microcp::model::flat::FlatModel;
    ///
    /// let mut model = Model::new();
    /// let (x, y) = (model.int_var(0..=9), model.int_var(4..=9));
    /// model.add(x.le(y));
    /// model.add((x + y).ne(7));
    ///
    /// // With x at most 4, the first constraint always holds.
    /// let flat = FlatModel::new(model)?;
    /// let mut first = flat.variables().next().unwrap();
    /// first.max = 4;
    /// let smaller = flat.rewrite([first], |position| (position == 0).then(Vec::new), []);
    /// assert_eq!(Vec::from_iter(smaller.constraints().map(|(origin, _)| origin)), [Some(1)]);
    /// # Ok::<(), microcp::model::ModelError>(())
    /// ```
    ///
    /// # Panics
    /// If a new constraint is a group or a custom one.
    pub fn rewrite(
        &self,
        variables: impl IntoIterator<Item = Variable>,
        mut replace: impl FnMut(usize) -> Option<Vec<Basic>>,
        added: impl IntoIterator<Item = Basic>,
    ) -> FlatModel {
        let (mut constraints, mut origins) = (Vec::new(), Origins::default());
        let mut push = |origin: Option<usize>, body: Body| {
            if origin != Some(constraints.len()) {
                origins.note(constraints.len()..constraints.len() + 1, origin);
            }
            constraints.push(body);
        };
        let mut position = 0;
        for (place, body) in self.0.constraints.iter().enumerate() {
            let halves = match body.statement() {
                Some(Statement::Settled) => continue,
                Some(Statement::Reified(kind, _)) if !matches!(kind, Kind::All) => 2,
                _ => 1,
            };
            let changes =
                [replace(position), (halves == 2).then(|| replace(position + 1)).flatten()];
            let origin = self.0.origins.of(place);
            position += halves;
            if let [None, None] = changes {
                push(origin, body.clone());
                continue;
            }
            for (is_implied, change) in [true, false].into_iter().zip(changes).take(halves) {
                match change {
                    Some(new) => new.into_iter().for_each(|basic| push(origin, stored(basic))),
                    None => push(origin, half(body, is_implied)),
                }
            }
        }
        added.into_iter().for_each(|basic| push(None, stored(basic)));
        let variables = changed(self.0.variables.clone(), variables);
        FlatModel(Model {
            flat_size: (variables.len(), constraints.len()),
            variables,
            constraints,
            origins,
            hidden: Vec::new(),
            names: self.0.names.clone(),
            is_simplified: false,
            error: None,
            stop: self.0.stop.clone(),
            ..self.0
        })
    }
}

fn half(body: &Body, is_implied: bool) -> Body {
    let mut half = body.clone();
    half.halve(is_implied);
    half
}

fn changed(
    mut all: Vec<variables::Variable>,
    changes: impl IntoIterator<Item = Variable>,
) -> Vec<variables::Variable> {
    for Variable { var, min, max, role } in changes {
        let definition = match role {
            Role::Declared => Definition::Declared,
            Role::Auxiliary => Definition::Auxiliary,
            Role::View { of, scale, offset } => Definition::View { of: of.atom(), scale, offset },
        };
        all[var.index()] = variables::Variable { min, max, definition };
    }
    for index in sources_first(&all) {
        if let Definition::View { of: Atom::Shifted(source, shift), scale, offset } =
            all[index as usize].definition
        {
            let source = &all[source as usize];
            let [from, to] = [source.min, source.max].map(|value| {
                (i128::from(scale) * i128::from(value + shift) + i128::from(offset)) as i64
            });
            (all[index as usize].min, all[index as usize].max) = (from.min(to), from.max(to));
        }
    }
    all
}

/// The inverse of [`Basic::of`].
fn stored(basic: Basic) -> Body {
    let atoms = Vec::from_iter(basic.operands().into_iter().map(Operand::atom));
    let kind = match basic {
        Basic::Linear { terms, relation, constant, condition } => {
            if let [(1, Operand::Var(x, 0)), (-1, Operand::Var(y, 0))] = terms[..]
                && (relation, condition) == (Relation::LessEqual, Literal::Constant(true))
                && let Ok(c) = constant.try_into()
            {
                return Body::Precedence { x: x.index, y: y.index, c };
            }
            let coefficients = terms.iter().map(|term| term.0).collect();
            Kind::Linear { coefficients, relation, constant, on_domains: false }
        }
        Basic::Equal { offset, .. } => Kind::Equal(offset),
        Basic::NotEqual { offset, .. } => Kind::NotEqual(offset),
        Basic::Member { ranges, .. } => Kind::Member(ranges.into()),
        Basic::Clause(_) => Kind::Clause,
        Basic::Equivalent(..) => Kind::Equivalent,
        Basic::And { .. } => return Body::Other(Box::new(Statement::Reified(Kind::All, atoms))),
        Basic::All { .. } => Kind::All,
        Basic::Odd(_) => Kind::Odd,
        Basic::Function { function, .. } => Kind::Function(function),
        Basic::Global(global) => Kind::Global(Box::new(global.map(drop))),
        Basic::Group(_) | Basic::Custom { .. } => {
            panic!("a group or a custom constraint can be kept or dropped, but not added")
        }
    };
    Body::flat(kind, atoms)
}
