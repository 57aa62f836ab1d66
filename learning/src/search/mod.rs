//! Conflict-driven search: decide, propagate, and on a failure learn and jump back.

mod activity;
mod advice;
mod branching;
mod cores;
mod phases;
mod ranking;
mod sharing;
mod witnesses;

pub(crate) use advice::{Advice, Labelling};
pub(crate) use cores::Cores;
use fastrand::Rng;
use microcp::kernel::Stop;
use microcp::search::Statistics;
pub(crate) use sharing::{Batch, Outbox, SharedNogoods};

use self::activity::Activity;
use self::phases::Phases;
use self::witnesses::Witnesses;
use crate::analysis::{Analysis, NoNogood};
use crate::domains::{Predicate, Side, Truth};
use crate::load::Encoder;
use crate::lp::Lp;

/// One descent from the root, with all its backjumps. Between two, the search has restarted.
#[derive(Clone, Copy, Default)]
pub(crate) struct Dive<'a> {
    /// What holds throughout a whole search, but may not in the next: a first assumption that nogoods name cheaply.
    pub(crate) premise: Option<Predicate>,
    /// These must hold, and are decided first.
    pub(crate) assumptions: &'a [Predicate],
    /// These are decided next, as far as they can be.
    pub(crate) wishes: &'a [Predicate],
    /// It pauses once the assumptions hold, and decides nothing else.
    pub(crate) only_assumes: bool,
    /// The first assumption is made before the root is propagated, which might not end without it.
    pub(crate) hurries: bool,
    /// Of the variables that no conflict has had a view on, the wide ones come last.
    pub(crate) is_narrow_first: bool,
    pub(crate) follows_advice: bool,
    pub(crate) follows_best: bool,
    /// Each node solves the LP, and branches on its point.
    pub(crate) relaxes: bool,
    pub(crate) failures: u64,
    pub(crate) work: u64,
}

pub(crate) enum Ending {
    /// The value of every variable.
    Solution(Vec<i64>),
    /// These assumptions cannot all hold. The premise may be among them, and any may be weakened.
    Refuted(Vec<Predicate>),
    /// It used up its failures or its work, or was stopped.
    Paused,
}

/// How far each list of things to decide is done, on the way to a level.
#[derive(Clone, Copy, Default)]
struct Progress {
    assumptions: usize,
    wishes: usize,
    advice: usize,
    variables: usize,
}

pub(crate) struct Search {
    pub(crate) encoder: Encoder,
    pub(crate) advice: Advice,
    pub(crate) phases: Phases,
    pub(crate) witnesses: Witnesses,
    pub(crate) outbox: Outbox,
    pub(crate) statistics: Statistics,
    pub(crate) lp: Option<Lp>,
    /// The order in which to fix the variables that nothing else has. It lists those of the advice.
    pub(crate) first_variables: Vec<usize>,
    analysis: Analysis,
    activity: Activity,
    rng: Rng,
    path: Vec<Progress>,
    progress: Progress,
}

impl Search {
    pub(crate) fn new(encoder: Encoder) -> Search {
        let (advice, phases, witnesses, statistics, analysis, first_variables, path, progress) =
            Default::default();
        Search {
            activity: Activity::new(encoder.engine.parameters.activity_decay),
            encoder,
            advice,
            phases,
            witnesses,
            outbox: Outbox::default(),
            statistics,
            lp: None,
            first_variables,
            analysis,
            rng: Rng::with_seed(0),
            path,
            progress,
        }
    }

    /// Starts a search. What earlier ones have learned stays.
    pub(crate) fn begin(&mut self, stop: &Stop, seed: u64) {
        self.encoder.engine.store().alarm.stop = stop.clone();
        (self.statistics, self.rng) = (Statistics::default(), Rng::with_seed(seed));
        self.phases.best.clear();
    }

    pub(crate) fn work(&self) -> u64 {
        self.encoder.engine.domains().work
    }

    /// Starts and ends at the root.
    pub(crate) fn dive(&mut self, dive: Dive) -> Ending {
        self.encoder.engine.allow_work(dive.work);
        self.progress = Progress::default();
        self.phases.restart();
        let ending = self.descend(dive);
        self.make_room();
        self.backtrack(0);
        ending
    }

    fn descend(&mut self, dive: Dive) -> Ending {
        let (last_failure, mut checked) =
            (self.statistics.failures.saturating_add(dive.failures), 0);
        loop {
            if dive.hurries && self.path.is_empty() && !self.hurry(dive.assumptions[0]) {
                return Ending::Refuted(vec![dive.assumptions[0]]);
            }
            let engine = &mut self.encoder.engine;
            let mut outcome = engine.propagate();
            if let Some(lp) = self.lp.as_mut().filter(|_| dive.relaxes) {
                outcome = outcome.and_then(|()| lp.bound(engine).map(drop));
            }
            let (has_failed, level) = (engine.kernel.has_failed(), engine.domains().level());
            if !self.witnesses.solutions.is_empty() {
                self.witnesses.check_reasons(&engine.store(), checked, has_failed);
            }
            if has_failed {
                self.statistics.failures += 1;
                checked = match self.learn(dive.premise) {
                    Ok(asserted_at) => asserted_at,
                    Err(NoNogood::Refuted) => return Ending::Refuted(Vec::new()),
                    Err(NoNogood::Stopped) => return Ending::Paused,
                };
                continue;
            } else if outcome.is_err() || self.statistics.failures >= last_failure {
                return Ending::Paused;
            } else if !dive.hurries && engine.store().nogoods.are_too_many() {
                // At the root, no nogood is the reason for anything.
                if level == 0 {
                    engine.forget()
                } else {
                    self.backtrack(0)
                }
                continue;
            }
            checked = engine.domains().now();

            let decision = match self.assume(dive, level) {
                Some(assumption) if self.encoder.truth(assumption) == Truth::False => {
                    let mut core = self
                        .analysis
                        .decisions_behind(&mut self.encoder.engine.store(), !assumption);
                    core.push(assumption);
                    return Ending::Refuted(core);
                }
                None if dive.only_assumes => return Ending::Paused,
                None => match self.choose(dive).map(|choice| self.encoder.engine.consult(choice)) {
                    Some(None) => continue,
                    choice => choice.flatten(),
                },
                assumption => assumption,
            };
            let Some(decision) = decision else {
                let domains = self.encoder.engine.domains();
                return Ending::Solution(
                    (0..domains.variables()).map(|at| domains.lower(Side::of(at))).collect(),
                );
            };
            self.path.push(self.progress);
            self.encoder.engine.decide(decision);
            self.statistics.choices += 1;
            self.statistics.peak_depth = self.statistics.peak_depth.max(self.path.len());
        }
    }

    /// Decides at a root that may be short of its fixpoint, and tells whether the predicate can hold.
    fn hurry(&mut self, predicate: Predicate) -> bool {
        let engine = &mut self.encoder.engine;
        if engine.kernel.has_failed() || engine.spread().is_err() {
            engine.refute();
            return true;
        }
        let truth = engine.domains().truth(predicate);
        if truth == Truth::Open {
            self.path.push(self.progress);
            engine.decide(predicate);
        }
        truth != Truth::False
    }

    /// Learns from a failure, and returns where in the log that has its effect.
    fn learn(&mut self, premise: Option<Predicate>) -> Result<u32, NoNogood> {
        let backjump = match self.path.is_empty() {
            true => Err(NoNogood::Refuted),
            false => self.analysis.analyse(&mut self.encoder.engine.store(), premise),
        };
        if let Err(NoNogood::Refuted) = backjump {
            self.backtrack(0);
            self.encoder.engine.refute();
        }
        let (backjump, engine) = (backjump?, &mut self.encoder.engine);
        self.witnesses.check(&self.analysis.nogood, "a nogood");
        self.outbox.consider(&self.analysis.nogood, backjump.glue, &engine.parameters);
        {
            let domains = &mut engine.store().domains;
            // Those of the nogood are named first, so that they are bumped with the rest.
            self.analysis.nogood.iter().for_each(|&predicate| _ = domains.literal(predicate));
            let named =
                self.analysis.involved.iter().filter_map(|&each| domains.literals.find(each));
            named.for_each(|literal| self.activity.bump(literal.atom(), &mut self.rng));
            self.activity.decay();
            if self.phases.best.is_empty() {
                self.phases.aim_at(domains.settled_literals());
            }
        }
        self.backtrack(backjump.level);
        let now = self.encoder.engine.domains().now();
        self.encoder.engine.learn(&self.analysis.nogood, backjump.glue);
        Ok(now)
    }

    /// Takes in, at the root, what another search has learned.
    pub(crate) fn adopt(&mut self, nogood: &[Predicate], glue: u32) {
        self.witnesses.check(nogood, "a shared nogood");
        if self.encoder.engine.adopt(nogood, glue).is_err() {
            self.encoder.engine.refute();
        }
    }

    fn backtrack(&mut self, level: u32) {
        self.encoder.engine.backtrack(level, |literal| {
            self.phases.save(literal);
            self.activity.reopen(literal.atom());
        });
        self.advice.rewind(self.encoder.engine.domains().now());
        self.progress = self.path.drain(level as usize..).next().unwrap_or(self.progress);
    }
}
