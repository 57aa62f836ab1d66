//! What the players of a portfolio share. Informers carry it, so it is the same on one thread as on many.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use microcp::kernel::{Informer, Subscription, deliver};
use microcp::model::Direction;
use microcp::search::{Limits, Solution, Statistics, Status, Summary};

use crate::tactics::Lessons;

pub(super) struct Board<F: ?Sized> {
    pub(super) limits: Limits,
    solutions: Informer<Arc<Solution>>,
    /// No better solution costs less.
    pub(super) floors: Informer<i64>,
    /// Each comes with the number of its thread.
    pub(super) lessons: Informer<(usize, Arc<Lessons>)>,
    is_closed: AtomicBool,
    found: Mutex<Found<F>>,
}

struct Found<F: ?Sized> {
    count: u64,
    last: Option<Arc<Solution>>,
    on_solution: F,
}

/// A board, whatever it does with solutions.
pub(super) type AnyBoard<'a> = Board<dyn FnMut(&Solution) + Send + 'a>;

/// What one thread has heard.
#[derive(Default)]
pub(super) struct News {
    pub(super) best: Option<Arc<Solution>>,
    pub(super) floor: Option<i64>,
    pub(super) lessons: Vec<Arc<Lessons>>,
}

/// The objective of a solution, as something to minimise.
pub(super) fn cost(solution: &Solution) -> Option<i64> {
    solution
        .objective()
        .map(|it| if it.direction() == Direction::Minimize { it.value() } else { -it.value() })
}

impl News {
    pub(super) fn cost(&self) -> Option<i64> {
        cost(self.best.as_ref()?)
    }
}

impl<F: FnMut(&Solution)> Board<F> {
    pub(super) fn new(limits: Limits, on_solution: F) -> Board<F> {
        let found = Mutex::new(Found { count: 0, last: None, on_solution });
        Board {
            limits,
            solutions: Informer::new(),
            floors: Informer::new(),
            lessons: Informer::new(),
            is_closed: false.into(),
            found,
        }
    }

    pub(super) fn into_summary(self, mut statistics: Statistics) -> Summary {
        let Found { count, last, .. } =
            self.found.into_inner().unwrap_or_else(PoisonError::into_inner);
        let (last, is_closed) = (last.map(Arc::unwrap_or_clone), self.is_closed.into_inner());
        statistics.solutions = count;
        Summary::new(Status::of(last.as_ref(), is_closed), last, statistics)
    }
}

impl<F: FnMut(&Solution) + ?Sized> Board<F> {
    /// The news of this thread, which stays current for as long as the subscriptions last.
    pub(super) fn listen(&self, thread: usize) -> (Rc<RefCell<News>>, [Subscription; 3]) {
        let found = self.found.lock().unwrap_or_else(PoisonError::into_inner);
        let news = Rc::new(RefCell::new(News { best: found.last.clone(), ..News::default() }));
        let [for_solutions, for_floors, for_lessons] = [(); 3].map(|()| news.clone());
        let solutions =
            self.solutions.whenever(move |best| for_solutions.borrow_mut().best = Some(best));
        let floors = self.floors.whenever(move |floor| {
            let known = &mut for_floors.borrow_mut().floor;
            *known = Some(floor).max(*known);
        });
        let lessons = self.lessons.whenever(move |(teacher, lessons)| {
            for_lessons.borrow_mut().lessons.extend((teacher != thread).then_some(lessons));
        });
        (news, [solutions, floors, lessons])
    }

    /// Delivers a solution if it is the first or the best, and tells whether it was.
    pub(super) fn offer(&self, solution: &Solution) -> bool {
        let mut found = self.found.lock().unwrap_or_else(PoisonError::into_inner);
        let limit = if solution.objective().is_some() { self.limits.solutions() } else { 1 };
        let is_best =
            found.last.as_ref().is_none_or(|last| solution.objective() > last.objective());
        if !is_best || found.count >= limit {
            return false;
        }
        (found.on_solution)(solution);
        found.count += 1;
        self.solutions.notify(found.last.insert(Arc::new(solution.clone())).clone());
        if found.count >= limit {
            self.limits.stop().request();
        }
        true
    }

    /// There is no better solution than the best so far.
    pub(super) fn close(&self) {
        self.is_closed.store(true, Ordering::Relaxed);
        self.limits.stop().request();
    }

    /// Takes in the news, and tells whether to play on.
    pub(super) fn is_open(&self) -> bool {
        deliver();
        !self.limits.stop().is_requested()
    }
}
