//! Many constraints `x ≤ y + c` at once, with one closure for each bound rather than each constraint.

use crate::fd::{Domain, Event, IntVar, Part};
use crate::kernel::{Engine, Outcome, Priority};

type Arcs = Vec<(Domain, i32)>;

/// A network of constraints `x ≤ y + c` on numbered variables. Each costs sixteen bytes.
pub(crate) struct Precedences(Vec<Option<Box<Node>>>);

struct Node {
    domain: Domain,
    successors: Arcs,
    predecessors: Arcs,
}

impl Precedences {
    /// An empty network, given how many successors and predecessors each variable will have.
    pub(crate) fn with_room(vars: &[IntVar], degrees: &[[u32; 2]]) -> Self {
        let node = |(x, degree): (&IntVar, &[u32; 2])| match x.parts() {
            (Part::Domain(domain), 1, 0) if *degree != [0, 0] => {
                let [successors, predecessors] =
                    degree.map(|count| Vec::with_capacity(count as usize));
                Some(Box::new(Node {
                    domain,
                    successors,
                    predecessors,
                }))
            }
            _ => None,
        };
        Precedences(vars.iter().zip(degrees).map(node).collect())
    }

    /// Adds `x ≤ y + c`, unless it is on a view or on one domain twice.
    #[inline]
    pub(crate) fn try_add(&mut self, x: usize, y: usize, c: i32) -> bool {
        match self.0.get_disjoint_mut([x, y]) {
            Ok([Some(x), Some(y)]) if x.domain != y.domain => {
                x.successors.push((y.domain, c));
                y.predecessors.push((x.domain, c));
                true
            }
            _ => false,
        }
    }

    /// Posts them all, domain consistent.
    pub(crate) fn post(self, cp: &mut Engine) -> Outcome {
        for Node {
            domain,
            successors,
            predecessors,
        } in self.0.into_iter().flatten().map(|node| *node)
        {
            follow(
                cp,
                domain,
                Event::Min,
                successors,
                Domain::min,
                |y, cp, min, c| y.set_min(cp, min - c),
            )?;
            follow(
                cp,
                domain,
                Event::Max,
                predecessors,
                Domain::max,
                |x, cp, max, c| x.set_max(cp, max + c),
            )?;
        }
        Ok(())
    }
}

/// Pushes a bound along each arc, now and after each `event`.
fn follow(
    cp: &mut Engine,
    domain: Domain,
    event: Event,
    arcs: Arcs,
    bound: impl Fn(Domain, &Engine) -> i64 + 'static,
    push: impl Fn(Domain, &mut Engine, i64, i64) -> Outcome + 'static,
) -> Outcome {
    let closure = match arcs[..] {
        [] => return Ok(()),
        [(other, c)] => cp.closure(Priority::HIGH, move |cp| {
            push(other, cp, bound(domain, cp), c.into())
        }),
        _ => cp.closure(Priority::HIGH, move |cp| {
            let bound = bound(domain, cp);
            arcs.iter()
                .try_for_each(|&(other, c)| push(other, cp, bound, c.into()))
        }),
    };
    domain.watch(cp, event, closure.into());
    cp.run_first(closure)
}
