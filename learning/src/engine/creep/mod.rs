//! Cuts short a propagation in which the same bounds rise again and again.
//!
//! Along a chain `x₁ < x₂ < … < xₙ`, a queue can move each bound `n` times. Round a cycle such as
//! `x + d ≤ y < x`, bounds creep through every value. When the log shows either, we take for each
//! restless side the [`Rule`] that moved it last. Running those once, each after its inputs, takes
//! a chain to its end. A cycle among them is refuted, or sent to where it was heading.

mod cycle;
mod rule;

use microcp::kernel::Outcome;
pub(crate) use rule::Formula;
pub use rule::Rule;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Past, Store};
use crate::domains::{Event, Reason, Side};

/// How many times the sides must have moved, on average.
const RESTLESS: usize = 4;
/// About the most inputs that one look may read, beside those that the events have paid for.
const MOST_INPUTS: usize = 1 << 20;

/// The stretch of the log that is being watched. It doubles for as long as its bounds are not restless.
#[derive(Clone, Copy, Default)]
pub(super) struct Window {
    start: usize,
    pub(super) end: usize,
}

/// A restless side, and how it last moved.
struct Node {
    side: Side,
    reason: Reason,
    rule: Rule,
    /// The inputs of the rule, each with its node if it has one.
    inputs: Vec<(Side, Option<usize>)>,
}

impl Store {
    /// Watches the events that are yet to be spread.
    pub(super) fn open_window(&mut self) {
        let start = self.spread.1;
        self.domains.restless_events = 0;
        self.window = Window { start, end: start + self.parameters.creep_events };
    }

    #[cold]
    pub(super) fn stop_creeping(&mut self) -> Outcome {
        let (start, now) = (self.window.start, self.domains.log.len());
        let is_repeat = |event: &&Event| self.domains.has_predecessor_from(event, start);
        let repeats = self.domains.log[start..].iter().filter(is_repeat).count();
        if now - start < RESTLESS * (now - start - repeats) {
            self.window.end = now + (now - start);
            return Ok(());
        }
        self.domains.restless_events += now - start;
        let nodes = self.restless_sides();
        let inputs: usize = nodes.iter().map(|node| node.inputs.len()).sum();
        self.domains.work += 20 * inputs as u64;
        let (order, on_cycle) = inputs_first(&nodes, 0..nodes.len());
        // The next look waits for as long as this one took.
        let mut wait = inputs;
        if let Some(node) = on_cycle {
            let members = inputs_first(&nodes, [node]).0;
            match cycle::leap(&nodes, members, &self.domains) {
                Some(leap) => {
                    let reason = self.domains.state(leap.reason);
                    self.domains.raise(leap.inferred, reason)?;
                }
                None => wait += 2 * (now - start),
            }
        }
        for Node { side, reason, rule, inputs } in order.into_iter().map(|node| &nodes[node]) {
            if let Some(bound) = rule.formula.value(|at| self.domains.lower(inputs[at].0)) {
                self.domains.raise(side.at_least(bound), *reason)?;
            }
        }
        self.window = Window {
            start: now,
            end: self.domains.log.len() + wait.max(self.parameters.creep_events),
        };
        Ok(())
    }

    /// The sides that have moved twice in the window, each with the last rule that moved it. The latest comes first.
    fn restless_sides(&self) -> Vec<Node> {
        let (domains, start) = (&self.domains, self.window.start);
        let (mut nodes, mut budget) = (Vec::new(), MOST_INPUTS + domains.log.len() - start);
        let mut has_rule = FxHashSet::default();
        for (moment, event) in domains.log.iter().enumerate().skip(start).rev() {
            if has_rule.contains(&event.side) || !domains.has_predecessor_from(event, start) {
                continue;
            }
            let rule = match event.reason {
                Reason::Precedence(number) => Some(self.precedences.rule(number, domains)),
                Reason::Lazy(number, hint) if budget > 0 => {
                    let past = Past { domains, moment: moment as u32 };
                    self.propagators[number as usize].propagator.rule(&past, hint)
                }
                _ => None,
            };
            let Some(rule) = rule else { continue };
            has_rule.insert(event.side);
            let inputs = Vec::from_iter(rule.formula.inputs().into_iter().map(|side| (side, None)));
            budget = budget.saturating_sub(inputs.len() + rule.conditions.len());
            nodes.push(Node { side: event.side, reason: event.reason, rule, inputs });
        }
        let numbers = FxHashMap::from_iter(nodes.iter().enumerate().map(|(at, it)| (it.side, at)));
        for (side, node) in nodes.iter_mut().flat_map(|node| &mut node.inputs) {
            *node = numbers.get(side).copied();
        }
        nodes
    }
}

/// The nodes that `roots` depend on, each after its inputs, and one on a cycle if that cannot be.
fn inputs_first(
    nodes: &[Node],
    roots: impl IntoIterator<Item = usize>,
) -> (Vec<usize>, Option<usize>) {
    let (mut order, mut on_cycle) = (Vec::new(), None);
    let (mut is_seen, mut is_done) = (vec![false; nodes.len()], vec![false; nodes.len()]);
    for root in roots {
        let mut path = Vec::from_iter((!is_seen[root]).then(|| (root, nodes[root].inputs.iter())));
        while let Some((node, inputs)) = path.last_mut() {
            is_seen[*node] = true;
            match inputs.find_map(|input| input.1.filter(|&input| !is_done[input])) {
                Some(input) if is_seen[input] => on_cycle = on_cycle.or(Some(input)),
                Some(input) => path.push((input, nodes[input].inputs.iter())),
                None => {
                    is_done[*node] = true;
                    order.extend(path.pop().map(|step| step.0));
                }
            }
        }
    }
    (order, on_cycle)
}
