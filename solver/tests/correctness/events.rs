//! A listener hears of exactly the changes that it asked for, through any view.

use std::cell::RefCell;
use std::rc::Rc;

use microcp::fd::{Event, IntVar};
use microcp::kernel::{Engine, Priority};

use crate::domains::{Mirror, Test, Values, domain, verdict};
use crate::driver::{Draw, for_all_draws};

#[derive(Clone, Copy, Debug)]
enum Interest {
    Event(Event),
    Losses,
    True(Test),
    Decided(Test),
}

type Log = Rc<RefCell<Vec<i64>>>;

#[derive(Clone)]
struct Listener {
    view: Mirror,
    interest: Interest,
    log: Log,
}

impl Listener {
    fn draw(draw: &mut Draw, cp: &mut Engine, view: Mirror, values: &Values) -> Listener {
        let (x, log, test) = (view.var, Log::default(), Test::draw(draw, &view.image(values)));
        let event = draw.pick(&[Event::Min, Event::Max, Event::Bounds, Event::Bind, Event::Domain]);
        let interest = draw.pick(&[
            Interest::Event(event),
            Interest::Losses,
            Interest::True(test),
            Interest::Decided(test),
        ]);
        let copy = log.clone();
        let record = move |_: &mut Engine, value| {
            copy.borrow_mut().push(value);
            Ok(())
        };
        let tagged = cp.value_closure(record.clone()).with(0);
        match draw.show("listen", interest) {
            Interest::Event(event) => x.when(cp, event, move |cp| record(cp, 0)),
            Interest::Losses => x.when_lose_value(cp, record),
            Interest::Decided(test) => test.on(x).watch(cp, tagged),
            Interest::True(test) if draw.one_in(2) => test.on(x).watch_true(cp, tagged),
            Interest::True(test) => {
                let trigger = cp.trigger(tagged);
                Test::draw(draw, &view.image(values)).on(x).take_trigger(cp, trigger);
                test.on(x).take_trigger(cp, trigger);
            }
        }
        Listener { view, interest, log }
    }

    fn expected(&self, before: &Values, after: &Values) -> Vec<i64> {
        let (before, after) = (self.view.image(before), self.view.image(after));
        let (rose, fell) = (before.first() != after.first(), before.last() != after.last());
        let is_told = match self.interest {
            Interest::Losses => return before.difference(&after).copied().collect(),
            Interest::Event(Event::Min) => rose,
            Interest::Event(Event::Max) => fell,
            Interest::Event(Event::Bounds) => rose || fell,
            Interest::Event(Event::Bind) => before.len() > 1 && after.len() == 1,
            Interest::Event(_) => before != after,
            Interest::True(test) => {
                verdict(test, &before).is_none() && verdict(test, &after) == Some(true)
            }
            Interest::Decided(test) => verdict(test, &before) != verdict(test, &after),
        };
        vec![0; is_told.into()]
    }
}

#[test]
fn listeners_hear_their_own_changes_once() {
    for_all_draws(1500, &|draw| {
        let cp = &mut Engine::new();
        let (x, mut values) = domain(draw, cp);
        let views = draw.list(2..=2, |draw| Mirror::draw(draw, cp, x, &values));
        let (mut all, mut live, mut saved) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..draw.below(12) {
            for view in draw.list(0..=3, |draw| draw.pick(&views)) {
                all.push(Listener::draw(draw, cp, view, &values));
                live.push(all.len() - 1);
            }
            if saved.is_empty() || draw.one_in(3) {
                cp.push();
                saved.push(draw.show("push", (values.clone(), live.clone())));
            }
            let before = values.clone();
            let outcome = cp.enforce(|cp| draw.pick(&views).narrow(draw, cp, &mut values));
            for (index, listener) in all.iter().enumerate() {
                let mut heard = listener.log.take();
                heard.sort_unstable();
                let is_live = outcome.is_ok() && live.contains(&index);
                let expected =
                    if is_live { listener.expected(&before, &values) } else { Vec::new() };
                assert_eq!(heard, expected, "listener {index}, of {:?}", listener.interest);
            }
            if outcome.is_err() || draw.one_in(4) {
                cp.pop();
                (values, live) = draw.show("pop", saved.pop().unwrap());
            }
        }
    });
}

#[test]
fn a_variable_lists_the_closures_that_listen_to_it() {
    let cp = &mut Engine::new();
    let x = IntVar::new(cp, 0..=9).unwrap();
    let [a, b, c, _] = [(); 4].map(|()| cp.closure(Priority::HIGH, |_| Ok(())));
    x.watch(cp, Event::Bind, a);
    x.equals(3).watch_true(cp, b);
    x.at_most(5).watch_true(cp, c);
    let mut listening: Vec<_> = x.subscribers(cp).collect();
    listening.sort();
    assert_eq!(listening, [a, b, c]);
}
