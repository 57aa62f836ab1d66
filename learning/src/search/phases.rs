//! Which way to branch.
//!
//! Going back to what an atom was before a backjump keeps the parts of the problem that were
//! already solved (Pipatsrisawat and Darwiche, 2007). Going back to the best solution makes the
//! search look around that one, much as neighbourhood search does (Demirović, Chu and Stuckey, 2018).

use crate::domains::{Domains, IntVar, Literal, Predicate, Side};

#[derive(Default)]
pub(crate) struct Phases {
    /// For each atom, the one of its literals that last held.
    saved: Vec<Option<Literal>>,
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

    pub(crate) fn wish(&mut self, x: IntVar, value: i64) {
        self.wishes.resize(self.wishes.len().max(x.side.variable() + 1), 0);
        let bound = x.at_least(value).bound;
        self.wishes[x.side.variable()] = if x.side.is_negated() { -bound } else { bound };
    }

    /// The way to try an open atom.
    pub(super) fn of_atom(&self, atom: usize, domains: &Domains, follows_best: bool) -> Predicate {
        let rising = domains.literals.meaning(Literal::of(atom));
        match (self.best.get(rising.side.variable()), self.saved[atom]) {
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
