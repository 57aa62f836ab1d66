//! Which nogoods to keep.
//!
//! Every nogood slows propagation, and few are used twice. When they pass a limit, the worse half
//! goes. The best span few decision levels (their *glue*: Audemard and Simon, 2009); the rest are
//! ranked by their part in recent conflicts. The limit has a ceiling, so memory stays bounded.

use std::rc::Rc;

use super::clauses::{ACTIVITY, Clauses, GLUE, HEADER, LEN, addresses};
use crate::domains::{Domains, Literal, Reason, Truth};
use crate::parameters::Parameters;

pub(crate) struct Nogoods {
    count: usize,
    literals: usize,
    limit: usize,
    bump: f32,
    parameters: Rc<Parameters>,
}

impl Nogoods {
    pub(super) fn new(parameters: Rc<Parameters>) -> Nogoods {
        Nogoods { count: 0, literals: 0, limit: parameters.first_nogoods, bump: 1.0, parameters }
    }

    /// Stores a learned clause, and returns the reason for its first literal.
    pub(super) fn add(&mut self, clauses: &mut Clauses, literals: &[Literal], glue: u32) -> Reason {
        self.count += 1;
        self.literals += literals.len();
        self.bump /= self.parameters.nogood_decay as f32;
        if self.bump > 1e20 {
            for address in addresses(&clauses.arena).collect::<Vec<_>>() {
                change_activity(clauses, address, |activity| activity / self.bump);
            }
            self.bump = 1.0;
        }
        Reason::Clause(clauses.store(literals, glue.max(1), self.bump))
    }

    pub(crate) fn reward(&self, clauses: &mut Clauses, address: u32) {
        change_activity(clauses, address as usize, |activity| activity + self.bump);
    }

    pub(crate) fn are_too_many(&self) -> bool {
        self.count > self.limit || self.literals > self.parameters.most_nogood_literals
    }

    /// At the root, drops the worse nogoods, whatever the root has decided, and the literals that only they used.
    pub(super) fn forget(&mut self, clauses: &mut Clauses, domains: &mut Domains) {
        let arena = std::mem::take(&mut clauses.arena);
        let is_nogood = |&address: &usize| arena[address + GLUE].0 > 0;
        let worth = |address: usize| {
            (
                u64::from(arena[address + GLUE].0) <= self.parameters.precious_glue,
                arena[address + ACTIVITY].0,
                address,
            )
        };
        let mut worths: Vec<_> = addresses(&arena).filter(is_nogood).map(worth).collect();
        let half = worths.len() / 2;
        let median = *worths.select_nth_unstable(half).1;

        for watches in &mut clauses.watches {
            watches.retain(|watch| {
                !watch.is_clause() && domains.literals.truth(watch.blocker) != Truth::True
            });
            watches.shrink_to(4 * watches.len() + 16);
        }
        let (mut is_used, mut open) = (vec![false; domains.literals.len() / 2], Vec::new());
        (self.count, self.literals) = (0, 0);
        clauses.arena.reserve(arena.len());
        for address in addresses(&arena).filter(|a| !is_nogood(a) || worth(*a) >= median) {
            let literals = &arena[address + HEADER..][..arena[address + LEN].0 as usize];
            if literals.iter().any(|&literal| domains.literals.truth(literal) == Truth::True) {
                continue;
            }
            open.clear();
            open.extend(literals.iter().filter(|&&l| domains.literals.truth(l) == Truth::Open));
            if is_nogood(&address) {
                open.iter().for_each(|literal: &Literal| is_used[literal.atom()] = true);
                (self.count, self.literals) = (self.count + 1, self.literals + open.len());
                clauses.store(
                    &open,
                    arena[address + GLUE].0,
                    f32::from_bits(arena[address + ACTIVITY].0),
                );
            } else {
                clauses.add(&open);
            }
        }
        domains.literals.sweep(|atom| is_used[atom]);
        domains.work += (arena.len() + clauses.watches.len()) as u64;
        self.limit = (self.limit + self.parameters.nogoods_step).min(self.parameters.most_nogoods);
    }
}

fn change_activity(clauses: &mut Clauses, address: usize, change: impl Fn(f32) -> f32) {
    let bits = &mut clauses.arena[address + ACTIVITY].0;
    *bits = change(f32::from_bits(*bits)).to_bits();
}

#[test]
fn nogoods_and_their_literals_have_a_ceiling() {
    let (mut clauses, mut domains) = (Clauses::default(), Domains::new());
    let sides = [(); 2].map(|()| domains.add_variable(0, 1 << 40));
    let most = Parameters::default().most_nogoods;
    let mut nogoods = Nogoods { limit: most, ..Nogoods::new(Rc::default()) };
    for bound in 1..5 * most as i64 {
        let literals = sides.map(|side| domains.literal(side.at_least(bound)));
        nogoods.add(&mut clauses, &literals, 2);
        if nogoods.are_too_many() {
            nogoods.forget(&mut clauses, &mut domains);
        }
    }
    assert!(clauses.arena.len() <= (HEADER + 2) * most);
    assert!(domains.literals.len() <= 4 * most + 6);
}
