//! Which way to branch.
//!
//! Going back to what an atom was before a backjump keeps the parts of the problem that were
//! already solved (Pipatsrisawat and Darwiche, 2007). Going back to the best solution makes the
//! search look around that one, much as neighbourhood search does (Demirović, Chu and Stuckey, 2018).
//! Until there is one, the longest assignment without a conflict stands in (Biere and Fleury, 2020).

use crate::domains::{Domains, IntVar, Literal, Predicate, Side};

#[derive(Default)]
pub(crate) struct Phases {
    /// For each atom, the one of its literals that last held.
    saved: Vec<Option<Literal>>,
    /// As `saved`, but from the longest stretch without a conflict, whose length is `reach`.
    target: Vec<Option<Literal>>,
    reach: usize,
    /// The value of each variable in the best solution.
    pub(crate) best: Vec<i64>,
    /// For each variable, a value that the model would like. Without one, it is the nearest to 0.
    wishes: Vec<i64>,
}

impl Phases {
    #[inline]
    pub(super) fn save(&mut self, literal: Literal) {
        if literal.atom() >= self.saved.len() {
            self.saved.resize(literal.atom() + 1, None);
        }
        self.saved[literal.atom()] = Some(literal);
    }

    /// Lowers the bar by a tenth, so that one lucky descent does not hold the target for ever.
    pub(super) fn restart(&mut self) {
        self.reach = self.reach * 9 / 10;
    }

    /// Notes literals that held together without a conflict.
    pub(super) fn aim_at(&mut self, literals: &[Literal]) {
        if literals.len() > self.reach {
            self.reach = literals.len();
            self.target.resize(self.saved.len(), None);
            for &literal in literals {
                if let Some(target) = self.target.get_mut(literal.atom()) {
                    *target = Some(literal);
                }
            }
        }
    }

    pub(crate) fn wish(&mut self, x: IntVar, value: i64) {
        self.wishes.resize(self.wishes.len().max(x.side.variable() + 1), 0);
        let bound = x.at_least(value).bound;
        self.wishes[x.side.variable()] = if x.side.is_negated() { -bound } else { bound };
    }

    /// The way to try an open atom.
    pub(super) fn of_atom(&self, atom: usize, domains: &Domains, follows_best: bool) -> Predicate {
        let rising = domains.literals.meaning(Literal::of(atom));
        let target = self.target.get(atom).copied().flatten().filter(|_| follows_best);
        match (self.best.get(rising.side.variable()), target.or(self.saved[atom])) {
            (Some(&value), _) if follows_best => {
                if value >= rising.bound {
                    rising
                } else {
                    !rising
                }
            }
            (_, saved) => saved.map_or(!rising, |literal| domains.literals.meaning(literal)),
        }
    }

    /// A step towards fixing an open variable that no conflict has had a view on.
    pub(super) fn of_variable(
        &self,
        variable: usize,
        domains: &Domains,
        follows_best: bool,
    ) -> Predicate {
        let best = self.best.get(variable).filter(|_| follows_best);
        let x = IntVar::from(Side::of(variable));
        let value = best
            .or(self.wishes.get(variable))
            .copied()
            .unwrap_or(0)
            .clamp(domains.min(x), domains.max(x));
        if value > domains.min(x) { x.at_least(value) } else { x.at_most(value) }
    }
}
