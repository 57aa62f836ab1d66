//! Where a cycle of rules is heading.
//!
//! Its rules are run for some rounds on a copy of the bounds. Suppose that each side rises by
//! some `δ` over one stretch of rounds, and that raising the inputs of any rule by their `δ` raises
//! its result by at least its own. Then the next stretch does the same, and so does every later one.

use super::Node;
use super::rule::Formula;
use crate::domains::{Domains, Predicate, narrow};

/// The longest stretch of rounds that is tried, and the rounds before it starts.
const MOST_PERIOD: usize = 24;
const WARM_UP: usize = 2;
/// About the most inputs that all the rounds may read.
const MOST_STEPS: usize = 200_000;

/// What the rules prove of their first side, and the bounds that this rests on.
pub(super) struct Leap {
    pub(super) inferred: Predicate,
    pub(super) reason: Vec<Predicate>,
}

/// Some nodes, in the order that they are run.
struct System<'a> {
    nodes: &'a [Node],
    members: Vec<usize>,
    /// For each node, its place among the members. An input that has none stands still.
    places: Vec<Option<usize>>,
    domains: &'a Domains,
}

/// `members` lists the nodes that a cycle depends on, each after its inputs as far as it can be.
pub(super) fn leap(nodes: &[Node], mut members: Vec<usize>, domains: &Domains) -> Option<Leap> {
    let inputs: usize = members.iter().map(|&node| nodes[node].inputs.len() + 1).sum();
    let last = WARM_UP + (MOST_STEPS / inputs).clamp(2, MOST_PERIOD);
    // Sides that only feed the cycle come to rest. They are taken out, and count as constants.
    for _ in 0..3 {
        let mut places = vec![None; nodes.len()];
        members.iter().enumerate().for_each(|(place, &node)| places[node] = Some(place));
        let system = System { nodes, members, places, domains };
        let rounds = system.run(last);
        let (early, late) = (rounds.get(WARM_UP)?, rounds.last()?);
        let rising = (0..early.len()).filter(|&place| late[place] > early[place]);
        members = rising.map(|place| system.members[place]).collect();
        if members.is_empty() {
            return None;
        } else if members.len() == system.members.len() {
            // Most cycles have unit coefficients, and then any step will do.
            let own_steps = |late: &Vec<i64>| late.iter().zip(early).map(|(a, b)| a - b).collect();
            let stretches = rounds[WARM_UP + 1..].iter().map(|late| (late, own_steps(late)));
            let mut stretches = [(late, vec![1; late.len()])].into_iter().chain(stretches);
            return stretches.find_map(|(late, steps)| system.extrapolate(late, &steps));
        }
    }
    None
}

impl System<'_> {
    /// The bounds of the members at the start and after each round. It ends early if they outgrow all domains.
    fn run(&self, last: usize) -> Vec<Vec<i64>> {
        let present = self.members.iter().map(|&node| self.domains.lower(self.nodes[node].side));
        let mut rounds = vec![Vec::from_iter(present)];
        while rounds.len() <= last {
            let mut bounds = rounds[rounds.len() - 1].clone();
            for (place, &node) in self.members.iter().enumerate() {
                let Node { rule, inputs, .. } = &self.nodes[node];
                let lower = |at: usize| match self.place_of(node, at) {
                    Some(place) => bounds[place],
                    None => self.domains.lower(inputs[at].0),
                };
                let Some(bound) = rule.formula.value(lower) else { return rounds };
                bounds[place] = bounds[place].max(bound);
            }
            rounds.push(bounds);
        }
        rounds
    }

    fn place_of(&self, node: usize, input: usize) -> Option<usize> {
        self.places[self.nodes[node].inputs[input].1?]
    }

    /// What follows if the members, which have reached `late`, go on rising by `steps` in each stretch.
    fn extrapolate(&self, late: &[i64], steps: &[i64]) -> Option<Leap> {
        // If no result rises by more than its step, the cycle climbs from anywhere, and not only from here.
        let (mut stretches, mut is_exact) = (None::<i64>, true);
        let mut reason = Vec::new();
        for (place, &node) in self.members.iter().enumerate() {
            let Node { rule, inputs, .. } = &self.nodes[node];
            let own = Some(steps[place]).filter(|&step| step > 0)?;
            let step = |at: usize| self.place_of(node, at).map_or(0, |place| steps[place]);
            let present = |at: usize| inputs[at].0.at_least(self.domains.lower(inputs[at].0));
            match &rule.formula {
                Formula::Sum { terms, divisor, .. } => {
                    let rise =
                        |(at, term): (usize, &(i64, _))| i128::from(term.0) * i128::from(step(at));
                    let rise = terms.iter().enumerate().map(rise).fold(0, i128::saturating_add);
                    let needed = i128::from(*divisor) * i128::from(own);
                    if rise < needed {
                        return None;
                    }
                    is_exact &= rise == needed;
                }
                Formula::Least(candidates) => {
                    for (at, candidate) in candidates.iter().enumerate() {
                        is_exact &= step(at) == own || step(at) == 0;
                        // A candidate that falls behind is a ceiling.
                        let room = (self.domains.min(*candidate) - late[place]) / own;
                        if step(at) < own && stretches.is_none_or(|least| room < least) {
                            stretches = Some(room);
                        }
                    }
                }
            }
            reason.extend(&rule.conditions);
            reason.extend((0..inputs.len()).filter(|&at| step(at) == 0).map(present));
        }
        let sides = || self.members.iter().map(|&node| self.nodes[node].side);
        if !is_exact {
            reason.extend(sides().map(|side| side.at_least(self.domains.lower(side))));
        }
        let inferred = match stretches {
            None => Predicate::FALSE,
            Some(..=0) => return None,
            Some(count) => {
                let bound = i128::from(late[0]) + i128::from(count) * i128::from(steps[0]);
                sides().next()?.at_least(narrow(bound))
            }
        };
        Some(Leap { inferred, reason })
    }
}
