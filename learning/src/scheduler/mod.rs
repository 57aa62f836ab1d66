//! Runs the workers: a job for each thread, and within it a turn for each worker.

mod jobs;
mod rounds;
mod turns;

use std::sync::atomic::Ordering;

use microcp::kernel::Stop;
use microcp::search::Statistics;

use self::jobs::{Job, LEADERS};
use self::rounds::{POLL, Rounds};
use self::turns::Turns;
use crate::context::{Context, Learner};
use crate::incumbent::{Answer, AnyIncumbent, Finding, Incumbent, Listener};

/// Searches on all the threads, of which the caller's is the first, until the incumbent or a limit stops them.
pub(crate) fn run(incumbent: Incumbent<impl Listener + Send>) -> Answer {
    let threads = incumbent.problem.threads();
    let is_in_rounds = incumbent.problem.settings.is_deterministic && threads > 1;
    let rounds = is_in_rounds.then(|| Rounds::new(threads));
    let work = |thread| {
        let _on_panic = StopAll(incumbent.limits.stop());
        run_thread(&incumbent, thread, None, rounds.as_ref())
    };
    let statistics = std::thread::scope(|scope| {
        let others = Vec::from_iter((1..threads).map(|thread| scope.spawn(move || work(thread))));
        others.into_iter().fold(work(0), |all, other| {
            all + other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    });
    incumbent.into_answer(statistics)
}

/// Searches on the caller's thread, with a learner that the user keeps.
pub(crate) fn run_with(learner: &mut Learner, incumbent: Incumbent<impl Listener>) -> Answer {
    let statistics = run_thread(&incumbent, 0, Some(learner), None);
    incumbent.into_answer(statistics)
}

fn run_thread(
    incumbent: &AnyIncumbent,
    thread: usize,
    learner: Option<&mut Learner>,
    rounds: Option<&Rounds>,
) -> Statistics {
    let problem = incumbent.problem;
    let job = Job::of(thread, problem.threads(), problem.engines);
    let mut context = Context::new(incumbent, thread, job.parameters(&problem.settings.parameters));
    context.held = rounds.map(|_| Vec::new());
    learner.into_iter().for_each(|learner| context.begin(learner));
    let mut turns = Turns::new(job, &context);

    // A large model is loaded by two threads at first, one for each engine. If they find a solution
    // as fast as the rest could load, a search for one solution never takes the memory of the rest.
    let mut head_start = (problem.threads() > 2 && problem.is_large())
        .then(|| context.parameters.thread_head_start.saturating_mul(problem.size()));
    let may_wait = head_start.is_some() && !LEADERS.contains(&thread);

    let (mut work, mut round_end) = (0, context.parameters.round_work);
    while !context.is_stopped() {
        context.synchronise();
        if head_start.take_if(|head_start| work >= *head_start).is_some() {
            context.report(Finding::HeadStartOver);
        }
        let waits = may_wait
            && context.best.is_none()
            && !incumbent.is_head_start_over.load(Ordering::Relaxed);
        let is_due = rounds.is_some() && work >= round_end;
        if waits && rounds.is_none() {
            std::thread::sleep(POLL);
            continue;
        } else if waits {
            work = round_end;
        } else if !context.is_done() && !is_due {
            work += turns.take(&mut context);
            continue;
        } else if context.failures_left() == 0 {
            context.report(Finding::OutOfFailures);
        }
        let Some(rounds) = rounds else { break };
        rounds.finish(thread, context.held.replace(Vec::new()).unwrap_or_default(), incumbent);
        // Rounds grow, since turns do.
        round_end += context.parameters.round_work + round_end / 16;
    }
    for entry in turns.entries.iter().filter(|entry| entry.turns > 0) {
        incumbent.credit(&entry.name, thread, entry.turns, entry.time);
    }
    context.finish()
}

/// When one thread ends, even by a panic, so do the others.
struct StopAll<'a>(&'a Stop);

impl Drop for StopAll<'_> {
    fn drop(&mut self) {
        self.0.request();
    }
}
