//! The time and the events that each decision takes to reach its fixpoint or fail.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Instant;

use hdrhistogram::Histogram;
use microcp::kernel::Subscription;
use microcp::search::Informers;

use crate::results::Row;

/// Over an hour in nanoseconds. A histogram with a fixed range allocates nothing as it records.
const HIGHEST: u64 = 1 << 42;

pub struct Fixpoints {
    samples: Rc<RefCell<Samples>>,
    subscriptions: Vec<Subscription>,
}

struct Samples {
    start: Instant,
    nanoseconds: Histogram<u64>,
    events: Histogram<u64>,
}

impl Fixpoints {
    pub fn new() -> Self {
        let histogram = || Histogram::new_with_max(HIGHEST, 3).expect("the bounds are valid");
        let samples =
            Samples { start: Instant::now(), nanoseconds: histogram(), events: histogram() };
        Self { samples: Rc::new(RefCell::new(samples)), subscriptions: Vec::new() }
    }

    pub fn listen(&mut self, informers: &Informers) {
        let samples = self.samples.clone();
        let begin = move |_| samples.borrow_mut().start = Instant::now();
        self.subscriptions.push(informers.deciding.whenever(begin));
        let samples = self.samples.clone();
        let count = move |events| samples.borrow_mut().events.saturating_record(events);
        self.subscriptions.push(informers.propagated.whenever(count));
        for informer in [&informers.decided, &informers.failed] {
            let samples = self.samples.clone();
            self.subscriptions.push(informer.whenever(move |_| {
                let samples = &mut *samples.borrow_mut();
                samples.nanoseconds.saturating_record(samples.start.elapsed().as_nanos() as u64);
            }));
        }
    }

    pub fn record(&self, row: &mut Row) {
        let summary = |histogram: &Histogram<u64>| {
            let at =
                |quantile| (!histogram.is_empty()).then(|| histogram.value_at_quantile(quantile));
            (at(0.5), at(0.99), at(1.0))
        };
        let Samples { nanoseconds, events, .. } = &*self.samples.borrow();
        row.fixpoints = Some(nanoseconds.len());
        (row.fixpoint_ns_p50, row.fixpoint_ns_p99, row.fixpoint_ns_max) = summary(nanoseconds);
        (row.fixpoint_events_p50, row.fixpoint_events_p99, row.fixpoint_events_max) =
            summary(events);
    }
}
