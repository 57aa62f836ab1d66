//! What to decide next: assumptions, wishes, advice, the LP's point, active literals, and then any open variable.

use super::{Dive, Progress, Search};
use crate::domains::{Literal, Predicate, Side, Truth};
use crate::parameters::Parameters;

/// A variable that has moved more often than this in one dive has been filling the log.
const RESTLESS: u32 = 16;

impl Search {
    /// The first assumption that does not hold yet. The premise takes the first level even if it does.
    pub(super) fn assume(&mut self, dive: Dive, level: u32) -> Option<Predicate> {
        let domains = self.encoder.engine.domains();
        let done = &mut self.progress.assumptions;
        *done += dive.assumptions[*done..].iter().take_while(|&&each| domains.holds(each)).count();
        dive.premise.filter(|_| level == 0).or(dive.assumptions.get(*done).copied())
    }

    /// The next decision, unless every variable is fixed.
    pub(super) fn choose(&mut self, dive: Dive) -> Option<Predicate> {
        let wishes = &mut self.progress.wishes;
        let is_decided = |&&wish: &&Predicate| self.encoder.truth(wish) != Truth::Open;
        *wishes += dive.wishes[*wishes..].iter().take_while(is_decided).count();
        if let Some(&wish) = dive.wishes.get(*wishes) {
            return Some(wish);
        }
        let decision = self.branch(dive)?;
        let domains = self.encoder.engine.domains();
        let sooner =
            self.encoder.groups.before(decision, &domains).filter(|_| self.phases.best.is_empty());
        Some(sooner.map_or(decision, |variable| self.phases.of_variable(variable, &domains, false)))
    }

    pub(super) fn branch(&mut self, dive: Dive) -> Option<Predicate> {
        let Progress { advice, variables, .. } = &mut self.progress;
        if dive.follows_advice
            && let Some(decision) = self.advice.next(advice, &self.encoder)
        {
            return Some(decision);
        }

        let Parameters { random_phases, narrow_domain, .. } = *self.encoder.engine.parameters;
        let domains = &mut self.encoder.engine.store().domains;
        let score =
            |each| domains.literals.find(each).map_or(0.0, |it| self.activity.of(it.atom()));
        let lp = self.lp.as_ref().filter(|_| dive.relaxes);
        if let Some(decision) = lp.and_then(|it| it.round(domains, score)) {
            return Some(decision);
        }
        while let Some(atom) = self.activity.pop() {
            domains.work += 8;
            if domains.literals.truth(Literal::of(atom)) == Truth::Open {
                let decision = self.phases.of_atom(atom, domains, dive.follows_best);
                let is_turned = random_phases > 0.0 && self.rng.f64() < random_phases;
                return Some(if is_turned { !decision } else { decision });
            }
        }
        // One round of the variables, or one of the narrow ones and then another.
        let (listed, count) = (self.first_variables.len(), domains.variables());
        let (round, rounds) = (listed + count, 1 + usize::from(dive.is_narrow_first));
        while *variables < rounds * round {
            let place = *variables % round;
            let variable =
                self.first_variables.get(place).copied().unwrap_or_else(|| place - listed);
            let width =
                domains.upper(Side::of(variable)).abs_diff(domains.lower(Side::of(variable)));
            domains.work += 1;
            if width > 0 && (width <= narrow_domain || *variables >= (rounds - 1) * round) {
                return Some(self.phases.of_variable(variable, domains, dive.follows_best));
            }
            *variables += 1;
        }
        None
    }

    /// After a dive that has filled the log, lets the next go further, and has it fix the most restless variables first.
    ///
    /// Otherwise each of `n` decisions may move each of `n` bounds again.
    pub(super) fn make_room(&mut self) {
        let (first, store) =
            (self.encoder.engine.parameters.dive_events, &mut *self.encoder.engine.store());
        let domains = &store.domains;
        if !store.alarm.is_full(domains) {
            return;
        }
        // One propagation that fills it by itself may never end, so that earns little more.
        let is_one_propagation =
            (domains.start_of(domains.level()) as usize) < domains.log.len() / 2;
        store.alarm.most_events +=
            if is_one_propagation { first / 8 } else { store.alarm.most_events / 2 };
        let mut moves = vec![0; domains.variables()];
        domains.log.iter().for_each(|event| moves[event.side.variable()] += 1);
        let mut restless = Vec::from_iter((0..moves.len()).filter(|&at| moves[at] > RESTLESS));
        restless.sort_by_key(|&at| std::cmp::Reverse(moves[at]));
        restless.extend(self.first_variables.iter().filter(|&&at| moves[at] <= RESTLESS));
        self.first_variables = restless;
    }
}
