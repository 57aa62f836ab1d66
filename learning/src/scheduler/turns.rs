//! Whose turn it is on one thread. Turns go by the work done, never by the clock, so a run repeats exactly.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::jobs::Job;
use crate::context::Context;
use crate::workers::Worker;

pub(super) struct Entry {
    pub(super) name: Arc<str>,
    worker: Box<dyn Worker>,
    learns: bool,
    share: f64,
    /// Between 0 and 1: how well its recent turns went.
    form: f64,
    /// The work that it has done, over its share at the time.
    clock: f64,
    pub(super) turns: u64,
    pub(super) time: Duration,
}

pub(super) struct Turns {
    pub(super) entries: Vec<Entry>,
}

impl Turns {
    pub(super) fn new(job: &Job, context: &Context) -> Turns {
        let mut entries = Vec::new();
        for (kind, share) in job.shares(context.problem, &context.parameters) {
            let (learns, time) = (kind.learns(), Duration::ZERO);
            entries.extend(kind.workers(context).into_iter().map(|(name, worker)| Entry {
                name: name.into(),
                worker,
                learns,
                share,
                form: 0.0,
                clock: 0.0,
                turns: 0,
                time,
            }));
        }
        Turns { entries }
    }

    /// Gives a turn to the worker that is furthest behind its share. Of equals, the earlier goes first.
    ///
    /// It returns the work done.
    pub(super) fn take(&mut self, context: &mut Context) -> u64 {
        let appetites = Vec::from_iter(self.entries.iter().map(|it| it.worker.appetite(context)));
        let next = |must_learn: bool| {
            let able = (0..appetites.len()).filter(|&at| appetites[at] > 0.0);
            let able = able.filter(|&at| !must_learn || self.entries[at].learns);
            able.min_by(|&a, &b| self.entries[a].clock.total_cmp(&self.entries[b].clock))
        };
        let at = next(is_in_head_start(context)).or_else(|| next(false));
        let at = at.expect("every job has a worker that can always search");
        // The others save up no turns while they have nothing to do.
        let now = self.entries[at].clock;
        self.entries.iter_mut().for_each(|entry| entry.clock = entry.clock.max(now));

        let entry = &mut self.entries[at];
        let work = |context: &Context| match entry.learns {
            true => context.learning_work(),
            false => context.propagation_work(),
        };
        let (start, before) = (Instant::now(), work(context));
        context.worker = entry.name.clone();
        let has_paid = entry.worker.turn(context);
        let work = work(context).saturating_sub(before) + 1;

        let parameters = &context.parameters;
        entry.form = if has_paid { 1.0 } else { parameters.form_kept * entry.form };
        let favour = 1.0 + (parameters.most_favour - 1.0) * entry.form;
        entry.clock += work as f64 / (entry.share * appetites[at] * favour);
        (entry.turns, entry.time) = (entry.turns + 1, entry.time + start.elapsed());
        work
    }
}

/// On one thread, learning starts alone, so that an easy problem never pays for loading the other engine.
fn is_in_head_start(context: &Context) -> bool {
    let head_start = match context.best {
        Some(_) => 4 * context.loading_work + context.parameters.learning_head_start,
        None => context.loading_work + context.parameters.unsolved_head_start,
    };
    context.problem.threads() == 1 && context.learning_work() < head_start
}
