//! Variables that can be views of others.
//!
//! Equations between two variables come first, and join them into trees. The root of a tree can then
//! become a literal on another tree.

use crate::fd::MAX_VALUE;
use crate::model::atom::{Atom, Test};
use crate::model::constraint::{Body, Statement};
use crate::model::kind::Kind;
use crate::model::variables::{Definition, Variable, canonical};
use crate::model::{Model, ModelError};
use crate::propagators::Relation;

/// Turns `y = a·x + b` into a view, and likewise a 0/1 variable that is the truth of `x = c` or `x ≤ c`.
///
/// The variables of a [`berge_group`](crate::model::berge_group) stay apart, lest they form a cycle.
pub fn aliases(model: Model) -> Result<Model, ModelError> {
    let mut model = super::flat(model)?;
    let Model { variables, constraints, hidden, stop, .. } = &mut model;
    if variables.iter().any(|variable| variable.min > variable.max) {
        return Ok(model);
    }
    let mut forest = Forest::new(variables, hidden);
    for body in constraints.iter().filter(|body| has_berge_group(body)) {
        body.variables().into_iter().for_each(|var| forest.freeze(var));
    }
    for body in constraints.iter_mut() {
        ModelError::heed(stop)?;
        if equation(forest.variables, body).is_some_and(|equation| forest.join(equation)) {
            body.settle();
        }
    }
    forest.point_at_roots();
    for body in constraints.iter_mut() {
        if let Some(Statement::Flat(Kind::Equivalent, sides)) = body.statement()
            && (forest.make_literal(sides[0], sides[1]) || forest.make_literal(sides[1], sides[0]))
        {
            body.settle();
        }
    }
    Ok(model)
}

fn has_berge_group(body: &Body) -> bool {
    matches!(body.statement(), Some(Statement::Group(group))
        if group.is_berge || group.members.iter().flatten().any(has_berge_group))
}

/// `a·x + b·y = constant`, as two pairs of a coefficient and a variable.
type Equation = ([(i128, u32); 2], i128);

fn equation(variables: &[Variable], body: &Body) -> Option<Equation> {
    let Statement::Flat(kind, atoms) = body.statement()? else {
        return None;
    };
    let (terms, constant) = match (kind, &atoms[..]) {
        (
            Kind::Linear { coefficients, relation: Relation::Equal, constant, .. },
            &[x, y, Atom::TRUE],
        ) => ([(coefficients[0], x), (coefficients[1], y)], *constant),
        (&Kind::Equal(c), &[x, y, Atom::TRUE]) => ([(1, x), (-1, y)], c),
        (Kind::Equivalent, &[x, y]) => ([(1, x), (-1, y)], 0),
        _ => return None,
    };
    let mut constant = i128::from(constant);
    let mut affine = |(a, atom): (i64, Atom)| {
        let (var, scale, offset) = match atom {
            Atom::Shifted(var, offset) => (var, 1, offset),
            Atom::Literal(test, var, key) if variables[var as usize].is_bit() => {
                let [low, high] = [0, 1].map(|value| i64::from(test.holds(value, key)));
                (var, high - low, low)
            }
            _ => return None,
        };
        constant -= i128::from(a) * i128::from(offset);
        (scale != 0).then_some((i128::from(a) * i128::from(scale), var))
    };
    Some(([affine(terms[0])?, affine(terms[1])?], constant))
}

/// The most that a view's scale times its root may be, so that its offset fits an engine's.
const MAX_PRODUCT: i128 = 2 * MAX_VALUE as i128;

struct Forest<'a> {
    variables: &'a mut [Variable],
    hidden: &'a [bool],
    /// For each root, the largest scale that a view has on it.
    reach: Vec<i64>,
    is_frozen: Vec<bool>,
    /// A step from each variable towards the one behind it that is no view.
    base: Vec<u32>,
    path: Vec<u32>,
}

impl<'a> Forest<'a> {
    fn new(variables: &'a mut [Variable], hidden: &'a [bool]) -> Self {
        let count = variables.len();
        let base = (0..).zip(&*variables).map(|(var, each)| each.source().unwrap_or(var)).collect();
        let (reach, is_frozen) = (vec![1; count], vec![false; count]);
        let mut forest = Forest { variables, hidden, reach, is_frozen, base, path: Vec::new() };
        for var in 0..count as u32 {
            let (root, scale, _) = forest.root(var);
            forest.reach[root as usize] = forest.reach[root as usize].max(scale.abs());
        }
        forest
    }

    /// A variable as `scale · root + offset`. The views on the way then lead straight to the root.
    fn root(&mut self, mut var: u32) -> (u32, i64, i64) {
        while let Definition::View { of: Atom::Shifted(source, _), .. } =
            self.variables[var as usize].definition
        {
            self.path.push(std::mem::replace(&mut var, source));
        }
        let mut map = (1, 0);
        while let Some(view) = self.path.pop() {
            if let Definition::View { of, scale, offset } =
                &mut self.variables[view as usize].definition
            {
                let shifted = i128::from(*scale) * i128::from(map.1) + i128::from(*offset);
                map = (*scale * map.0, shifted as i64);
                (*of, *scale, *offset) = (Atom::Shifted(var, 0), map.0, map.1);
            }
        }
        (var, map.0, map.1)
    }

    fn base(&mut self, mut var: u32) -> usize {
        while self.base[var as usize] != var {
            self.base[var as usize] = self.base[self.base[var as usize] as usize];
            var = self.base[var as usize];
        }
        var as usize
    }

    fn freeze(&mut self, var: u32) {
        let base = self.base(var);
        self.is_frozen[base] = true;
    }

    /// Whether `var` can become a view of `source`.
    fn is_free(&mut self, var: u32, source: u32) -> bool {
        let (var, base) = (var as usize, self.base(source));
        !self.variables[var].is_view()
            && var != base
            && !self.is_frozen[var]
            && !self.is_frozen[base]
    }

    fn make_view(&mut self, var: u32, of: Atom, scale: i64, offset: i64) {
        let base = self.base(of.var().expect("a view is of a variable"));
        let definition = &mut self.variables[var as usize].definition;
        // Whoever would have labelled the view must now label what is behind it.
        if let Definition::Declared =
            std::mem::replace(definition, Definition::View { of, scale, offset })
        {
            self.variables[base].definition = Definition::Declared;
        }
        self.base[var as usize] = base as u32;
    }

    /// Makes one variable of the equation a view of the other, if it can.
    fn join(&mut self, ([x, y], constant): Equation) -> bool {
        // A search is faster on a variable that is no view.
        let is_hidden = |var: u32| self.hidden.get(var as usize) == Some(&true);
        let (x, y) = if is_hidden(x.1) && !is_hidden(y.1) { (y, x) } else { (x, y) };
        [(y, x), (x, y)].into_iter().any(|((a, var), (b, source))| {
            a.abs() == 1
                && self.is_free(var, source)
                && self.link(var, source, -a * b, a * constant).is_some()
        })
    }

    /// Makes `var` the view `scale · source + offset`, unless the numbers are too large or it has no value.
    fn link(&mut self, var: u32, source: u32, scale: i128, offset: i128) -> Option<()> {
        let (root, inner_scale, inner_offset) = self.root(source);
        let offset = offset.checked_add(scale * i128::from(inner_offset))?;
        let offset = i64::try_from(offset).ok()?;
        let scale = i64::try_from(scale * i128::from(inner_scale)).ok().filter(|&a| a != 0)?;
        let (own, behind) = (&self.variables[var as usize], &self.variables[root as usize]);
        let (min, max) = preimage(own, scale.into(), offset.into());
        let (min, max) = (min.max(behind.min.into()), max.min(behind.max.into()));
        let reach = i128::from(scale).abs() * i128::from(self.reach[var as usize]);
        // The bounds of a literal are not its own to narrow.
        let narrows_view = behind.is_view() && (min, max) != (behind.min.into(), behind.max.into());
        if min > max || narrows_view || reach.checked_mul(max.max(-min).max(1))? > MAX_PRODUCT {
            return None;
        }
        let behind = &mut self.variables[root as usize];
        (behind.min, behind.max) = (min as i64, max as i64);
        self.reach[root as usize] = self.reach[root as usize].max(reach as i64);
        self.make_view(var, Atom::Shifted(root, 0), scale, offset);
        Some(())
    }

    /// Gives each view the bounds that its root now implies.
    fn point_at_roots(&mut self) {
        for var in 0..self.variables.len() {
            let (root, scale, offset) = self.root(var as u32);
            let Variable { min, max, .. } = self.variables[root as usize];
            let (from, to) = (scale * min + offset, scale * max + offset);
            (self.variables[var].min, self.variables[var].max) = (from.min(to), from.max(to));
        }
    }

    /// Makes the 0/1 variable behind `truth` a view of `literal`, if it can.
    fn make_literal(&mut self, truth: Atom, literal: Atom) -> bool {
        let (truth, literal) =
            (canonical(self.variables, truth), canonical(self.variables, literal));
        let (Atom::Literal(test, var, _), Atom::Literal(_, source, _)) = (truth, literal) else {
            return false;
        };
        let can = self.variables[var as usize].is_bit() && self.is_free(var, source);
        if can {
            self.make_view(var, if test == Test::Above { literal } else { !literal }, 1, 0);
        }
        can
    }
}

/// The least and the greatest `x` for which `scale · x + offset` is within a variable's bounds.
fn preimage(variable: &Variable, scale: i128, offset: i128) -> (i128, i128) {
    let (low, high) = (i128::from(variable.min) - offset, i128::from(variable.max) - offset);
    let (low, high) = if scale > 0 { (low, high) } else { (-high, -low) };
    (-(-low).div_euclid(scale.abs()), high.div_euclid(scale.abs()))
}
