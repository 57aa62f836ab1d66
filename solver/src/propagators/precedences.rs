//! Many constraints `x ≤ y + c` at once, with one closure for each bound rather than each constraint.

use crate::fd::{Domain, Event};
use crate::kernel::{Engine, Outcome, Priority};

type Arcs = Vec<(Domain, i32)>;

/// A network of constraints `x ≤ y + c` on numbered domains. Each costs sixteen bytes.
#[derive(Default)]
pub(crate) struct Precedences {
    nodes: Vec<Node>,
}

struct Node {
    domain: Domain,
    successors: Arcs,
    predecessors: Arcs,
}

impl Precedences {
    #[inline]
    pub(crate) fn add(&mut self, x: (usize, Domain), y: (usize, Domain), c: i32) {
        self.node(x).successors.push((y.1, c));
        self.node(y).predecessors.push((x.1, c));
    }

    #[inline]
    fn node(&mut self, (number, domain): (usize, Domain)) -> &mut Node {
        if self.nodes.len() <= number {
            self.nodes.resize_with(number + 1, || Node {
                domain,
                successors: Vec::new(),
                predecessors: Vec::new(),
            });
        }
        let node = &mut self.nodes[number];
        node.domain = domain;
        node
    }

    /// Posts them all, domain consistent.
    pub(crate) fn post(self, cp: &mut Engine) -> Outcome {
        for Node {
            domain,
            successors,
            predecessors,
        } in self.nodes
        {
            follow(cp, domain, Event::Min, successors, move |cp, y, c| {
                y.set_min(cp, domain.min(cp) - c)
            })?;
            follow(cp, domain, Event::Max, predecessors, move |cp, x, c| {
                x.set_max(cp, domain.max(cp) + c)
            })?;
        }
        Ok(())
    }
}

/// Applies `push` to each arc, now and after each `event`.
fn follow(
    cp: &mut Engine,
    domain: Domain,
    event: Event,
    arcs: Arcs,
    push: impl Fn(&mut Engine, Domain, i64) -> Outcome + Copy + 'static,
) -> Outcome {
    let closure = match arcs[..] {
        [] => return Ok(()),
        [(other, c)] => cp.closure(Priority::HIGH, move |cp| push(cp, other, c.into())),
        _ => cp.closure(Priority::HIGH, move |cp| {
            arcs.iter()
                .try_for_each(|&(other, c)| push(cp, other, c.into()))
        }),
    };
    domain.watch(cp, event, closure.into());
    cp.run_alone(closure)
}
