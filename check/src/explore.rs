//! A random search tree, with every node compared with brute force.

use microcp::fd::IntVar;
use microcp::kernel::{Engine, Outcome};

use crate::variables::{Variables, View, product};
use crate::{Claim, Draw, Strength, heap_usage};

/// The widest box in which bounds consistency is checked.
const MAX_BOX: f64 = 1000.0;

/// The values of the bases, and those of the positions.
type Solution = (Vec<i64>, Vec<i64>);

/// A base, and a test on it that is to be 1.
type Decision = (usize, View);

struct Case<'a> {
    claim: &'a Claim,
    variables: &'a Variables,
    cp: Engine,
    bases: Vec<IntVar>,
    views: Vec<IntVar>,
}

pub fn examine(claim: &Claim, draw: &mut Draw) {
    let variables = &Variables::draw(draw, claim);
    let domains: Vec<_> = variables.bases.iter().map(|base| base.values.clone()).collect();
    let solutions: Vec<Solution> = product(&domains)
        .into_iter()
        .map(|bases| (variables.image(&bases), bases))
        .filter_map(|(image, bases)| (claim.holds)(&image).then_some((bases, image)))
        .collect();
    let solutions: Vec<_> = solutions.iter().collect();

    let mut cp = Engine::new();
    let (bases, views) = variables.create(&mut cp);
    let mut case = Case { claim, variables, cp, bases, views };
    if draw.one_in(3) {
        case.post_during_search(draw, &solutions);
    }
    draw.show("post at depth", 0);
    case.post_and_search(draw, &solutions);
}

impl Case<'_> {
    /// Posts below a decision, and checks that backtracking leaves no trace of the constraint.
    fn post_during_search(&mut self, draw: &mut Draw, solutions: &[&Solution]) {
        let before = self.domains(&self.bases);
        self.cp.push();
        let decisions = self.decisions(draw, 1);
        self.decide(draw, &decisions).unwrap();
        draw.show("post at depth", 1);
        self.post_and_search(draw, &agreeing(solutions, &decisions));
        self.backtrack(draw, &before);

        self.cp.push();
        let events = self.cp.event_counts();
        for (x, values) in self.bases.iter().zip(&before) {
            let value = draw.pick(values);
            assert!(
                self.cp.enforce(|cp| x.fix(cp, value)).is_ok(),
                "the constraint outlived its level"
            );
        }
        assert_eq!(self.cp.event_counts(), events, "a listener outlived its level");
        self.cp.pop();
    }

    fn post_and_search(&mut self, draw: &mut Draw, solutions: &[&Solution]) {
        let mut outcome = self.cp.enforce(|cp| (self.claim.post)(cp, &self.views));
        for (x, base) in self.bases.iter().zip(&self.variables.bases) {
            let runs = base.values.iter().map(|&value| (value, value));
            outcome = self.cp.enforce(|cp| x.restrict(cp, runs));
        }
        let found = self.search(draw, outcome, solutions);
        assert_eq!(found, solutions.len(), "the number of solutions is wrong");
        if outcome.is_ok() {
            self.check_steady_state(draw);
        }
    }

    /// Goes down one path again and again. Once buffers have grown to fit it, nothing is allocated.
    fn check_steady_state(&mut self, draw: &mut Draw) {
        let (path, depth) = (self.decisions(draw, 4), self.cp.depth());
        let mut dive = || {
            for &(base, test) in &path {
                self.cp.push();
                let _ = self.cp.enforce(|cp| test.of(cp, self.bases[base]).fix(cp, 1));
            }
            (depth..self.cp.depth()).for_each(|_| self.cp.pop());
        };
        let is_steady = (0..4).any(|_| heap_usage(&mut dive).1.allocations == 0);
        assert!(is_steady, "propagating {path:?} allocates every time");
    }

    /// Checks a node and the tree under it, and counts the leaves that did not fail.
    fn search(&mut self, draw: &mut Draw, outcome: Outcome, solutions: &[&Solution]) -> usize {
        if outcome.is_err() {
            assert!(solutions.is_empty(), "it failed, but {:?} is a solution", solutions[0].1);
            return 0;
        }
        let before = self.domains(&self.bases);
        let domains = draw.show("  positions", self.domains(&self.views));
        for (bases, image) in solutions {
            let is_kept = bases.iter().zip(&before).all(|(value, domain)| domain.contains(value));
            assert!(is_kept, "the solution {image:?} was pruned");
        }
        if before.iter().all(|domain| domain.len() == 1) {
            assert_eq!(solutions.len(), 1, "{domains:?} was accepted");
            return 1;
        }
        if !self.variables.share_a_domain() {
            self.check_strength(&domains, solutions);
            if self.cp.depth() < 2 || draw.one_in(8) {
                self.check_fixpoint(draw, &domains, &before);
            }
        }
        // The branches `a b c`, `a b !c`, `a !b` and `!a` share out the tree, and make several changes at once.
        let count = draw.pick(&[1, 1, 2, 3]);
        let mut decisions = self.decisions(draw, count);
        let mut found = self.branch(draw, &decisions, solutions, &before);
        while let Some((base, test)) = decisions.pop() {
            let branch = [&decisions[..], &[(base, negated(test))]].concat();
            found += self.branch(draw, &branch, solutions, &before);
        }
        found
    }

    fn branch(
        &mut self,
        draw: &mut Draw,
        decisions: &[Decision],
        solutions: &[&Solution],
        before: &[Vec<i64>],
    ) -> usize {
        self.cp.push();
        let outcome = self.decide(draw, decisions);
        let found = self.search(draw, outcome, &agreeing(solutions, decisions));
        self.backtrack(draw, before);
        found
    }

    fn backtrack(&mut self, draw: &Draw, before: &[Vec<i64>]) {
        self.cp.pop();
        draw.show("back to depth", self.cp.depth());
        let events = self.cp.event_counts();
        assert!(self.cp.propagate().is_ok(), "a failure outlived its level");
        assert_eq!(self.cp.event_counts(), events, "an event outlived its level");
        assert_eq!(self.domains(&self.bases), before, "backtracking changed the domains");
    }

    /// Tests that could each go either way. There are none if all is fixed.
    fn decisions(&self, draw: &mut Draw, count: usize) -> Vec<Decision> {
        let open: Vec<_> =
            (0..self.bases.len()).filter(|&base| !self.bases[base].is_fixed(&self.cp)).collect();
        let decision = |_| {
            let base = draw.pick(&open);
            let values: Vec<_> = self.bases[base].values(&self.cp).collect();
            let test = match draw.one_in(3) {
                false => View::IfEqual(draw.pick(&values), 1, 0),
                true => View::IfAtMost(draw.pick(&values[..values.len() - 1]), 1, 0),
            };
            (base, if draw.one_in(2) { negated(test) } else { test })
        };
        (0..count.min(open.len())).map(decision).collect()
    }

    fn decide(&mut self, draw: &Draw, decisions: &[Decision]) -> Outcome {
        draw.show("push and decide", decisions);
        self.cp.enforce(|cp| {
            decisions.iter().try_for_each(|&(base, test)| test.of(cp, self.bases[base]).fix(cp, 1))
        })
    }

    fn check_strength(&self, domains: &[Vec<i64>], solutions: &[&Solution]) {
        let ends = |domain: &[i64]| [domain[0], domain[domain.len() - 1]];
        let volume =
            domains.iter().map(|domain| ends(domain)).map(|[min, max]| (max - min + 1) as f64);
        if self.claim.strength == Strength::Domain {
            for (position, domain) in domains.iter().enumerate() {
                for &value in domain {
                    let is_supported =
                        solutions.iter().any(|solution| solution.1[position] == value);
                    assert!(is_supported, "{value} in position {position} has no support");
                }
            }
        } else if self.claim.strength == Strength::Bounds && volume.product::<f64>() <= MAX_BOX {
            let ranges: Vec<_> = domains
                .iter()
                .map(|domain| ends(domain))
                .map(|[min, max]| (min..=max).collect())
                .collect();
            let mut supports = product(&ranges);
            supports.retain(|values| (self.claim.holds)(values));
            for (position, domain) in domains.iter().enumerate() {
                for bound in ends(domain) {
                    let is_supported = supports.iter().any(|values| values[position] == bound);
                    assert!(
                        is_supported,
                        "the bound {bound} in position {position} has no support"
                    );
                }
            }
        }
        for (number, invariant) in self.claim.invariants.iter().enumerate() {
            assert!(invariant(domains), "invariant {number} does not hold");
        }
    }

    /// Posts the constraint again, which shows a missed wake-up, and then what it should subsume.
    fn check_fixpoint(&mut self, draw: &Draw, domains: &[Vec<i64>], before: &[Vec<i64>]) {
        let claim = self.claim;
        let again = (!(claim.gains_by_posting)(domains)).then_some(("posting again", &claim.post));
        let weaker = claim.weaker.iter().map(|post| ("a weaker constraint", post));
        for (what, post) in again.into_iter().chain(weaker) {
            self.cp.push();
            assert!(self.cp.enforce(|cp| post(cp, &self.views)).is_ok(), "{what} failed");
            assert_eq!(self.domains(&self.views), domains, "{what} pruned more");
            self.backtrack(draw, before);
        }
    }

    fn domains(&self, vars: &[IntVar]) -> Vec<Vec<i64>> {
        vars.iter().map(|x| x.values(&self.cp).collect()).collect()
    }
}

fn negated(test: View) -> View {
    match test {
        View::IfEqual(key, yes, no) => View::IfEqual(key, no, yes),
        View::IfAtMost(key, yes, no) => View::IfAtMost(key, no, yes),
        View::Affine(..) => unreachable!("a decision is a test"),
    }
}

fn agreeing<'a>(solutions: &[&'a Solution], decisions: &[Decision]) -> Vec<&'a Solution> {
    let agrees = |solution: &&Solution| {
        decisions.iter().all(|&(base, test)| test.apply(solution.0[base]) == 1)
    };
    solutions.iter().copied().filter(agrees).collect()
}
