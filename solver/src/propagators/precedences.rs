//! Many constraints `x ≤ y + c` at once, with one closure for each bound rather than each constraint.

use std::rc::Rc;

use crate::fd::{Domain, Event, IntVar, Part};
use crate::kernel::{Engine, Outcome, Priority};

/// A network of constraints `x ≤ y + c` on numbered variables. Each costs sixteen bytes.
pub(crate) struct Precedences {
    /// `Domain::ZERO` stands for a variable that is no plain domain.
    domains: Vec<Domain>,
    successors: Arcs,
    predecessors: Arcs,
}

/// The arcs of all the variables in one array, each variable's in a row.
struct Arcs {
    arcs: Vec<(Domain, i32)>,
    starts: Vec<usize>,
    ends: Vec<usize>,
}

impl Arcs {
    fn with_room(degrees: impl Iterator<Item = u32>) -> Arcs {
        let mut total = 0;
        let next_start = |degree| {
            total += degree as usize;
            total - degree as usize
        };
        let starts: Vec<_> = degrees.map(next_start).collect();
        Arcs { arcs: vec![(Domain::ZERO, 0); total], ends: starts.clone(), starts }
    }

    #[inline(always)]
    fn add(&mut self, from: usize, to: Domain, c: i32) {
        self.arcs[self.ends[from]] = (to, c);
        self.ends[from] += 1;
    }
}

impl Precedences {
    /// An empty network, given how many successors and predecessors each variable will have.
    pub(crate) fn with_room(vars: &[IntVar], degrees: &[[u32; 2]]) -> Self {
        let domain = |x: &IntVar| match x.parts() {
            (Part::Domain(domain), 1, 0) => domain,
            _ => Domain::ZERO,
        };
        Precedences {
            domains: vars.iter().map(domain).collect(),
            successors: Arcs::with_room(degrees.iter().map(|degree| degree[0])),
            predecessors: Arcs::with_room(degrees.iter().map(|degree| degree[1])),
        }
    }

    /// Adds `x ≤ y + c`, unless it is on a view or on one domain twice.
    #[inline]
    pub(crate) fn try_add(&mut self, x: usize, y: usize, c: i32) -> bool {
        let (from, to) = (self.domains[x], self.domains[y]);
        let fits = from != to && from != Domain::ZERO && to != Domain::ZERO;
        if fits {
            self.successors.add(x, to, c);
            self.predecessors.add(y, from, c);
        }
        fits
    }

    /// Posts them all, domain consistent.
    pub(crate) fn post(self, cp: &mut Engine) -> Outcome {
        let (successors, predecessors) = (Rc::new(self.successors), Rc::new(self.predecessors));
        for (var, &x) in self.domains.iter().enumerate() {
            follow::<true>(cp, x, &successors, var)?;
            follow::<false>(cp, x, &predecessors, var)?;
        }
        Ok(())
    }
}

/// Pushes the minimum of `x` up each of its arcs, or else its maximum down, now and whenever it moves.
fn follow<const UP: bool>(cp: &mut Engine, x: Domain, all: &Rc<Arcs>, var: usize) -> Outcome {
    let bound = move |cp: &Engine| if UP { x.min(cp) } else { x.max(cp) };
    let push = |cp: &mut Engine, bound: i64, (other, c): (Domain, i32)| {
        other.set_bound_inline::<UP>(
            cp,
            if UP { bound - i64::from(c) } else { bound + i64::from(c) },
        )
    };
    let (all, own) = (all.clone(), all.starts[var]..all.ends[var]);
    let closure = match all.arcs[own.clone()] {
        [] => return Ok(()),
        [arc] => cp.closure(Priority::HIGH, move |cp| push(cp, bound(cp), arc)),
        _ => cp.closure(Priority::HIGH, move |cp| {
            let (bound, mut arcs) = (bound(cp), all.arcs[own.clone()].iter());
            arcs.try_for_each(|&arc| push(cp, bound, arc))
        }),
    };
    x.watch(cp, if UP { Event::Min } else { Event::Max }, closure.into());
    cp.run_first(closure)
}
