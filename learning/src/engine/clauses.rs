//! Clauses and nogoods, and unit propagation.
//!
//! A clause can imply nothing while two of its literals are not false, so it *watches* its first
//! two and sleeps through the rest (Moskewicz et al., *Chaff*, 2001). Backtracking only opens
//! literals, so it leaves the watches alone: that is why they live here, and not in the kernel's
//! trailed lists.

use microcp::kernel::Outcome;

use super::precedences::Precedences;
use crate::domains::{Domains, Literal, Reason, Truth};

/// What to do when a literal becomes false.
#[derive(Clone, Copy)]
pub(super) struct Watch {
    /// While this is true there is nothing to do, and no need to fetch the clause.
    pub(super) blocker: Literal,
    /// A kind in the low two bits, and an address above them.
    target: u32,
}

const CLAUSE: u32 = 0;
/// A clause of the problem with two literals is stored nowhere else: the blocker is the other.
const BINARY: u32 = 1;
const AT_MOST_ONE: u32 = 2;
const PRECEDENCE: u32 = 3;

impl Watch {
    fn new(blocker: Literal, kind: u32, address: usize) -> Watch {
        assert!(address < 1 << 30, "a solver holds at most 2^30 literals in clauses");
        Watch { blocker, target: (address as u32) << 2 | kind }
    }

    pub(super) fn is_clause(self) -> bool {
        self.target & 3 == CLAUSE
    }
}

// The words before a clause's literals.
pub(super) const LEN: usize = 0;
/// Where the last search for a new watch ended (Gent, 2013).
const RESUME: usize = 1;
/// The number of levels that a nogood spanned, or 0 for a clause of the problem.
pub(super) const GLUE: usize = 2;
/// An `f32` that grows whenever the clause takes part in a conflict.
pub(super) const ACTIVITY: usize = 3;
pub(super) const HEADER: usize = 4;

/// Where each clause of an arena starts.
pub(super) fn addresses(arena: &[Literal]) -> impl Iterator<Item = usize> {
    let next = |&address: &usize| Some(address + HEADER + arena.get(address + LEN)?.0 as usize);
    std::iter::successors(Some(0), next).take_while(|&address| address < arena.len())
}

/// Moves watches from `read` on down to `kept`, up to the first whose blocker is not true, and returns that one.
///
/// Most watches end here, so it is a loop of its own that keeps all it needs in registers.
#[inline(always)]
fn skip_blocked(
    watches: &mut [Watch],
    read: &mut usize,
    kept: &mut usize,
    truths: &[Truth],
) -> Option<Watch> {
    loop {
        let watch = *watches.get(*read)?;
        watches[*kept] = watch;
        (*read, *kept) = (*read + 1, *kept + 1);
        if truths[watch.blocker.index()] != Truth::True {
            return Some(watch);
        }
    }
}

#[derive(Default)]
pub(crate) struct Clauses {
    /// Each clause as a header and its literals, end to end.
    pub(super) arena: Vec<Literal>,
    pub(super) watches: Vec<Vec<Watch>>,
    /// Sets of literals of which at most one holds.
    exclusive: Vec<Box<[Literal]>>,
}

impl Clauses {
    #[inline]
    pub(crate) fn literals(&self, address: u32) -> &[Literal] {
        let clause = &self.arena[address as usize..];
        &clause[HEADER..][..clause[LEN].0 as usize]
    }

    /// The clauses of more than two literals that were not learned.
    pub(crate) fn of_the_problem(&self) -> impl Iterator<Item = &[Literal]> {
        let given = addresses(&self.arena).filter(|address| self.arena[address + GLUE].0 == 0);
        given.map(|address| self.literals(address as u32))
    }

    /// Stores a clause that watches its first two literals, and returns its address.
    pub(super) fn store(&mut self, literals: &[Literal], glue: u32, activity: f32) -> u32 {
        let address = self.arena.len();
        self.arena.extend([literals.len() as u32, 2, glue, activity.to_bits()].map(Literal));
        self.arena.extend_from_slice(literals);
        self.watch(literals[0], Watch::new(literals[1], CLAUSE, address));
        self.watch(literals[1], Watch::new(literals[0], CLAUSE, address));
        address as u32
    }

    /// Adds a clause of the problem, with two open literals or more.
    pub(super) fn add(&mut self, literals: &[Literal]) {
        if let &[a, b] = literals {
            self.watch(a, Watch::new(b, BINARY, 0));
            self.watch(b, Watch::new(a, BINARY, 0));
        } else {
            self.store(literals, 0, 0.0);
        }
    }

    /// Stands for a binary clause on each pair of the literals, which are open and distinct.
    pub(super) fn add_at_most_one(&mut self, literals: Vec<Literal>) {
        for &literal in &literals {
            self.watch(!literal, Watch::new(Literal::FALSE, AT_MOST_ONE, self.exclusive.len()));
        }
        self.exclusive.push(literals.into());
    }

    pub(super) fn switch_on(&mut self, condition: Literal, precedence: usize) {
        self.watch(!condition, Watch::new(Literal::FALSE, PRECEDENCE, precedence));
    }

    fn watch(&mut self, literal: Literal, watch: Watch) {
        self.cover(literal.index() + 1);
        self.watches[literal.index()].push(watch);
    }

    #[inline]
    pub(super) fn cover(&mut self, literals: usize) {
        if self.watches.len() < literals {
            self.watches.resize_with(literals, Vec::new);
        }
    }

    /// Visits the watches of a literal that has become false.
    #[inline]
    pub(super) fn propagate(
        &mut self,
        falsified: Literal,
        domains: &mut Domains,
        precedences: &Precedences,
    ) -> Outcome {
        if self.watches[falsified.index()].is_empty() {
            return Ok(());
        }
        let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
        domains.work += 2 + watches.len() as u64;
        let (mut read, mut kept, mut outcome) = (0, 0, Ok(()));
        while outcome.is_ok()
            && let Some(watch) =
                skip_blocked(&mut watches, &mut read, &mut kept, domains.literals.truths())
        {
            let address = watch.target >> 2;
            outcome = match watch.target & 3 {
                CLAUSE => match self.rewatch(watch, falsified, domains) {
                    None => {
                        kept -= 1;
                        Ok(())
                    }
                    Some(last_hope) => {
                        watches[kept - 1].blocker = last_hope;
                        domains.imply(last_hope, Reason::Clause(address))
                    }
                },
                BINARY => domains.imply(watch.blocker, Reason::Literal(!falsified)),
                AT_MOST_ONE => {
                    let set = &self.exclusive[address as usize];
                    domains.work += set.len() as u64;
                    let mut others = set.iter().filter(|&&other| other != !falsified);
                    others.try_for_each(|&other| domains.imply(!other, Reason::Literal(!falsified)))
                }
                _ => precedences.enforce(address, domains),
            };
        }
        if kept < read {
            watches.copy_within(read.., kept);
            watches.truncate(watches.len() - (read - kept));
        }
        // Nothing has been added meanwhile, since a watch never moves to a false literal.
        std::mem::forget(std::mem::replace(&mut self.watches[falsified.index()], watches));
        outcome
    }

    /// Moves a watch to a literal that is not false, or else returns the other watched literal, which must hold.
    #[inline(always)]
    fn rewatch(
        &mut self,
        watch: Watch,
        falsified: Literal,
        domains: &mut Domains,
    ) -> Option<Literal> {
        let (header, rest) = self.arena[watch.target as usize >> 2..].split_at_mut(HEADER);
        let literals = &mut rest[..header[LEN].0 as usize];
        let other = Literal(literals[0].0 ^ literals[1].0 ^ falsified.0);
        domains.work += 4;
        if domains.literals.truth(other) == Truth::True {
            return Some(other);
        }
        (literals[0], literals[1]) = (other, falsified);
        let resume = header[RESUME].0 as usize;
        let can_hold = |&literal: &Literal| domains.literals.truth(literal) != Truth::False;
        let later = literals[resume..].iter().position(can_hold).map(|i| resume + i);
        let earlier = || literals[2..resume].iter().position(can_hold).map(|i| 2 + i);
        let Some(found) = later.or_else(earlier) else {
            return Some(other);
        };
        header[RESUME].0 = found as u32;
        literals.swap(1, found);
        self.watches[literals[1].index()].push(Watch { blocker: other, ..watch });
        None
    }
}
