//! What each thread does.

use crate::parameters::Parameters;
use crate::problem::{Engines, Problem};
use crate::workers::Kind::{self, *};

pub(super) struct Job {
    /// In the order of their first turns, each with what its share is multiplied by.
    workers: &'static [(Kind, f64)],
    /// The parameters that it changes, unless the user has.
    settings: &'static [(&'static str, f64)],
}

/// The share of a worker that is there for when the others have nothing to do.
const SPARE: f64 = 1e-6;

/// The job of a thread that is alone.
const EVERYTHING: Job = Job {
    workers: &[
        (Advice, 1.0),
        (NearZero, 1.0),
        (Best, 1.0),
        (Saved, 1.0),
        (Cores, 1.0),
        (Neighbourhoods, 1.0),
        (Lp, 1.0),
        (LowerBound, 1.0),
        (Tree, 1.0),
        (OtherTrees, 1.0),
        (TreeNeighbourhoods, 1.0),
    ],
    settings: &[],
};

/// The job of the second of two threads.
const THE_REST: Job = Job {
    workers: &[
        (Tree, 4.0),
        (Advice, 4.0),
        (Best, 0.3),
        (Saved, 3.0),
        (Cores, 2.0),
        (Neighbourhoods, 2.0),
        (Lp, 2.0),
        (LowerBound, 2.0),
        (OtherTrees, 4.0),
        (TreeNeighbourhoods, 4.0),
    ],
    settings: &[],
};

const TREES: Job =
    Job { workers: &[(Tree, 1.0), (OtherTrees, 1.0), (TreeNeighbourhoods, 1.0)], settings: &[] };

/// The jobs of several threads, in the order that they get them. Each needs one engine only, which
/// saves memory. Further threads go through the list again, with seeds of their own.
#[rustfmt::skip]
const JOBS: [Job; 16] = [
    Job { workers: &[(Advice, 0.4), (NearZero, 1.0), (Best, 1.0), (Saved, 0.5)], settings: &[] },
    Job { workers: &[(Advice, 4.0), (Saved, 3.0), (Cores, 2.0), (Neighbourhoods, 2.0), (Lp, 2.0), (LowerBound, 2.0)], settings: &[] },
    TREES,
    Job { workers: &[(Neighbourhoods, 1.0), (Saved, SPARE)], settings: &[("restart_unit", 20.0)] },
    Job { workers: &[(Cores, 1.0), (LowerBound, 1.0), (Best, SPARE)], settings: &[("activity_decay", 0.9)] },
    Job { workers: &[(TreeNeighbourhoods, 1.0), (OtherTrees, SPARE), (Tree, SPARE)], settings: &[] },
    Job { workers: &[(Lp, 1.0), (Advice, SPARE), (Saved, SPARE)], settings: &[("restart_unit", 100.0)] },
    Job { workers: &[(OtherTrees, 1.0), (Tree, SPARE)], settings: &[("tree_growth", 1.05)] },
    Job { workers: &[(Best, 1.0)], settings: &[("restart_unit", 10.0), ("activity_decay", 0.85)] },
    Job { workers: &[(Neighbourhoods, 1.0), (Best, SPARE)], settings: &[("neighbourhood_failures", 1000.0), ("random_phases", 0.02)] },
    Job { workers: &[(Saved, 1.0)], settings: &[("restart_unit", 500.0), ("activity_decay", 0.99)] },
    Job { workers: &[(Advice, 1.0), (Saved, 0.1)], settings: &[("restart_unit", 1000.0)] },
    Job { workers: &[(LowerBound, 1.0), (Cores, SPARE), (Saved, SPARE)], settings: &[("restart_unit", 200.0)] },
    Job { workers: &[(Saved, 1.0)], settings: &[("random_phases", 0.1)] },
    Job { workers: &[(TreeNeighbourhoods, 1.0), (Tree, SPARE)], settings: &[("tree_neighbourhood_failures", 5000.0), ("tree_growth", 4.0)] },
    Job { workers: &[(Best, 1.0)], settings: &[("restart_unit", 1000.0), ("activity_decay", 0.99)] },
];

/// The first threads of that list to have each engine.
pub(super) const LEADERS: [usize; 2] = [0, 2];

impl Job {
    pub(super) fn of(thread: usize, threads: usize, engines: Engines) -> &'static Job {
        let is_fit = |job: &&Job| job.workers.iter().all(|worker| can_run(worker.0, engines));
        match (thread, threads) {
            (_, 1) => &EVERYTHING,
            (1, 2) => &THE_REST,
            _ => JOBS.iter().filter(is_fit).cycle().nth(thread).expect("each engine has a job"),
        }
    }

    pub(super) fn parameters(&self, users: &Parameters) -> Parameters {
        let mut parameters = users.clone();
        self.settings.iter().for_each(|&(name, value)| parameters.suggest(name, value));
        parameters
    }

    /// Its workers that are switched on, and one that can always search if those have none.
    pub(super) fn shares(&self, problem: &Problem, parameters: &Parameters) -> Vec<(Kind, f64)> {
        let engines = problem.engines;
        let able = self.workers.iter().filter(|worker| can_run(worker.0, engines));
        let shares = able.map(|&(kind, factor)| (kind, factor * kind.share(parameters)));
        let mut shares = Vec::from_iter(shares.filter(|&(_, share)| share > 0.0));
        if !shares.iter().any(|(kind, _)| matches!(kind, Best | Saved | Tree)) {
            shares.push((if engines == Engines::Propagation { Tree } else { Best }, SPARE));
        }
        shares
    }
}

fn can_run(kind: Kind, engines: Engines) -> bool {
    engines == Engines::Both || kind.learns() == (engines == Engines::Learning)
}

#[test]
fn sixteen_threads_have_sixteen_jobs() {
    let jobs = (0..16).map(|thread| Job::of(thread, 16, Engines::Both));
    let described =
        |job: &Job| format!("{:?} {:?}", job.workers, job.parameters(&Default::default()));
    assert_eq!(std::collections::HashSet::<_>::from_iter(jobs.map(described)).len(), 16);
}
