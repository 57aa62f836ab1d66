use std::cell::RefCell;
use std::rc::Rc;

use microcp::kernel::{Closure, Engine, Fail, Kernel, Outcome, Priority, Stop};

#[derive(Clone, Default)]
struct Log(Rc<RefCell<String>>);

impl Log {
    /// A closure that writes its name, then does `body`.
    fn closure(
        &self,
        cp: &mut Engine,
        (name, priority): (char, Priority),
        body: impl Fn(&mut Engine) -> Outcome + 'static,
    ) -> Closure {
        let log = self.clone();
        cp.closure(priority, move |cp| {
            log.0.borrow_mut().push(name);
            body(cp)
        })
    }

    fn plain(&self, cp: &mut Engine, name: char, priority: Priority) -> Closure {
        self.closure(cp, (name, priority), |_| Ok(()))
    }

    /// What runs once `closures` are scheduled, and how that ends.
    fn after(&self, cp: &mut Engine, closures: &[Closure]) -> (String, Outcome) {
        closures.iter().for_each(|&closure| cp.schedule(closure));
        let outcome = cp.propagate();
        (self.0.take(), outcome)
    }
}

fn in_order(cp: &mut Engine, kernel: Kernel) -> Outcome {
    while let Some(closure) = cp.next_scheduled(kernel) {
        cp.run(closure)?;
    }
    Ok(())
}

#[test]
fn a_kernel_has_its_own_queues_and_one_priority_in_its_parent() {
    let (cp, log) = (&mut Engine::new(), Log::default());
    let [high, low] =
        [('H', Priority::HIGH), ('L', Priority::LOW)].map(|(n, p)| log.plain(cp, n, p));
    let kernel = cp.kernel(Priority::MEDIUM, in_order);
    let [inner_high, inner_low] = cp.within(kernel, |cp| {
        [('h', Priority::HIGH), ('l', Priority::LOW)].map(|(n, p)| log.plain(cp, n, p))
    });
    let scheduled = [low, inner_low, inner_high, inner_low, high];
    assert_eq!(log.after(cp, &scheduled), ("HhlL".into(), Ok(())));
}

#[test]
fn a_loop_of_ones_own_picks_the_order() {
    let (cp, log) = (&mut Engine::new(), Log::default());
    let backwards = cp.kernel(Priority::LOW, |cp, kernel| {
        let waiting: Vec<_> = std::iter::from_fn(|| cp.next_scheduled(kernel)).collect();
        waiting.into_iter().rev().try_for_each(|closure| cp.run(closure))
    });
    let members =
        cp.within(backwards, |cp| ['a', 'b', 'c'].map(|n| log.plain(cp, n, Priority::HIGH)));
    assert_eq!(log.after(cp, &members), ("cba".into(), Ok(())));
}

#[test]
fn a_failure_deep_down_empties_every_queue_and_still_runs_the_daemons() {
    let (cp, log) = (&mut Engine::new(), Log::default());
    let outer = cp.kernel(Priority::HIGH, in_order);
    let inner = cp.within(outer, |cp| cp.kernel(Priority::HIGH, in_order));
    let sibling = cp.within(outer, |cp| log.plain(cp, 's', Priority::LOW));
    let (failing, next, daemon) = cp.within(inner, |cp| {
        let failing = log.closure(cp, ('f', Priority::HIGH), |_| Err(Fail));
        (failing, log.plain(cp, 'n', Priority::LOW), log.plain(cp, 'd', Priority::ALWAYS))
    });
    cp.push();
    assert_eq!(log.after(cp, &[daemon, sibling, next, failing]), ("fd".into(), Err(Fail)));
    assert_eq!(cp.running(), failing);
    cp.pop();
    assert_eq!(log.after(cp, &[]), ("".into(), Ok(())));
    assert_eq!(log.after(cp, &[sibling, next]), ("ns".into(), Ok(())));
}

#[test]
fn value_events_run_between_the_members() {
    let (cp, log) = (&mut Engine::new(), Log::default());
    let (kernel, list, writer) = (cp.kernel(Priority::LOW, in_order), cp.value_list(), log.clone());
    let members = cp.within(kernel, |cp| {
        let listener = cp.value_closure(move |_, _| {
            writer.0.borrow_mut().push('v');
            Ok(())
        });
        cp.subscribe_to_values(list, listener);
        ['a', 'b'].map(|name| {
            log.closure(cp, (name, Priority::HIGH), move |cp| {
                cp.notify_value(list, 0);
                Ok(())
            })
        })
    });
    assert_eq!(log.after(cp, &members), ("avbv".into(), Ok(())));
}

#[test]
fn a_member_retires_alone_and_until_backtracking() {
    let (cp, log) = (&mut Engine::new(), Log::default());
    let kernel = cp.kernel(Priority::LOW, in_order);
    let members = cp.within(kernel, |cp| {
        [log.closure(cp, ('r', Priority::HIGH), Engine::retire), log.plain(cp, 'p', Priority::HIGH)]
    });
    cp.push();
    assert_eq!(log.after(cp, &members).0 + &log.after(cp, &members).0, "rpp");
    cp.pop();
    assert_eq!(log.after(cp, &members).0, "rp");
}

#[test]
fn a_stopped_kernel_goes_on_later() {
    let (cp, log, stop) = (&mut Engine::new(), Log::default(), Stop::new());
    cp.stop_on(stop.clone());
    let kernel = cp.kernel(Priority::LOW, in_order);
    let members = cp.within(kernel, |cp| {
        let stopping = log.closure(cp, ('a', Priority::HIGH), move |_| {
            stop.request();
            Ok(())
        });
        [stopping, log.plain(cp, 'b', Priority::HIGH)]
    });
    assert_eq!(log.after(cp, &members), ("a".into(), Err(Fail)));
    assert!(!cp.has_failed());
    cp.stop_on(Stop::new());
    assert_eq!(log.after(cp, &[]), ("b".into(), Ok(())));
}

#[test]
fn backtracking_forgets_a_kernel_with_its_pending_events() {
    let (cp, log) = (&mut Engine::new(), Log::default());
    for name in ['a', 'b'] {
        cp.push();
        let kernel = cp.kernel(Priority::LOW, in_order);
        let member = cp.within(kernel, |cp| log.plain(cp, name, Priority::HIGH));
        assert_eq!(log.after(cp, &[member]).0, name.to_string());
        cp.schedule(member);
        cp.pop();
        assert_eq!(log.after(cp, &[]), ("".into(), Ok(())));
    }
}
