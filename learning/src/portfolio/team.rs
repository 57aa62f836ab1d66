//! One thread of a portfolio: the players that it has, and their turns.

use std::cell::RefCell;
use std::rc::Rc;

use microcp::search::Statistics;

use super::board::{AnyBoard, News};
use super::propagation::Propagation;
use super::{Engines, Portfolio};
use crate::search::Ending;
use crate::tactics::{Learner, Schedule, Temper};

/// The work that the learning engine does before the other is loaded. Easy problems never need that.
const HEAD_START: u64 = 30_000_000;
/// On one thread, what each player of the propagation engine gets for each unit of learning.
const MINOR_SHARE: f64 = 0.04;
/// The same on a thread that has another beside it.
const SIDE_SHARE: f64 = 0.1;
/// What their work is divided by while there is no solution.
const UNSOLVED_DISCOUNT: u64 = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Player {
    Learning,
    Search(usize),
    Neighbourhoods,
}

pub(super) struct Team<'a> {
    portfolio: &'a Portfolio<'a>,
    board: &'a AnyBoard<'a>,
    news: Rc<RefCell<News>>,
    thread: usize,
    seed: u64,
    learner: Option<Learner>,
    /// The cost of the last solution that the learner knows.
    learned: Option<i64>,
    propagation: Option<Propagation>,
}

/// Plays until the board closes, and returns the thread's effort.
pub(super) fn play<'a>(
    portfolio: &'a Portfolio<'a>,
    board: &'a AnyBoard<'a>,
    thread: usize,
) -> Statistics {
    let (news, _subscriptions) = board.listen(thread);
    let seed = portfolio.seed.wrapping_add(thread as u64);
    let (temper, share) = match (portfolio.engines, portfolio.threads, thread % 2) {
        (Engines::Propagation, ..) => (None, 1.0),
        (engines, 1, _) => {
            (Some(Temper::Balanced), if engines == Engines::Both { MINOR_SHARE } else { 0.0 })
        }
        (Engines::Both, _, 1) => (Some(Temper::Varied), SIDE_SHARE),
        (_, _, parity) => (Some([Temper::Focused, Temper::Varied][parity]), 0.0),
    };
    let learner = temper.map(|temper| portfolio.learner(board, temper, seed));
    let searches =
        (0..portfolio.searches.len().max(1)).map(|number| (Player::Search(number), share));
    let others = [
        (Player::Learning, if learner.is_some() { 1.0 } else { 0.0 }),
        (Player::Neighbourhoods, share),
    ];
    let mut schedule = Schedule::new(searches.chain(others));
    let mut team =
        Team { portfolio, board, news, thread, seed, learner, learned: None, propagation: None };
    let learning =
        team.learner.as_ref().map(|learner| learner.search.encoder.engine.kernel.closure_count());
    (portfolio.on_loaded)(learning.unwrap_or_else(|| team.propagation().propagators()));
    let loaded = team.work(Player::Learning);
    let is_minor = (portfolio.engines, portfolio.threads) == (Engines::Both, 1);

    while board.is_open() && team.statistics().failures < board.limits.failures() {
        let is_early =
            team.learner.is_some() && team.work(Player::Learning) < 4 * loaded + HEAD_START;
        let player = schedule.next(|player| match player {
            Player::Learning => true,
            _ if is_early && is_minor => false,
            Player::Search(_) => true,
            Player::Neighbourhoods => team.news.borrow().cost().is_some(),
        });
        let player = player.expect("one engine can always play");
        let before = team.work(player);
        let has_found = team.turn(player);
        let work = team.work(player).saturating_sub(before);
        // Until there is a solution, the other engine's cheap nodes are the more likely to pay.
        let is_needed = player != Player::Learning && is_minor && team.news.borrow().best.is_none();
        schedule.charge(player, if is_needed { work / UNSOLVED_DISCOUNT } else { work }, has_found);
    }
    team.statistics()
}

impl Team<'_> {
    /// Tells whether the player found a better solution.
    fn turn(&mut self, player: Player) -> bool {
        let board = self.board;
        match player {
            Player::Learning => self.learn(),
            Player::Search(number) => self.propagation().search(number, board),
            Player::Neighbourhoods => self.propagation().search_neighbourhood(board),
        }
    }

    fn propagation(&mut self) -> &mut Propagation {
        self.propagation.get_or_insert_with(|| {
            Propagation::new(self.portfolio, self.news.clone(), self.board, self.seed)
        })
    }

    fn learn(&mut self) -> bool {
        let failures = self.board.limits.failures() - self.statistics().failures;
        let Some(learner) = &mut self.learner else {
            return false;
        };
        let news = self.news.borrow();
        if let Some((best, cost)) =
            news.best.as_ref().zip(news.cost()).filter(|_| news.cost() != self.learned)
        {
            if let Some(values) = learner.complete(best, 100) {
                learner.search.phases.best = values;
            }
            learner.improve_on(cost);
            self.learned = Some(cost);
        }
        let floor = news.floor;
        drop(news);
        floor.into_iter().for_each(|floor| learner.raise_floor(floor));

        for lessons in std::mem::take(&mut self.news.borrow_mut().lessons) {
            learner.take_lessons(&lessons);
        }
        // Only now has the board had every solution that they rest on.
        if let Some(lessons) = learner.lessons() {
            self.board.lessons.notify((self.thread, lessons.into()));
        }

        let ending = learner.step(&[], None, failures);
        learner
            .floor()
            .filter(|&new| Some(new) > floor)
            .into_iter()
            .for_each(|floor| self.board.floors.notify(floor));
        match ending {
            Ending::Solution(values) => {
                let solution = learner.solution(&self.portfolio.model, &values);
                self.learned = super::board::cost(&solution);
                return self.board.offer(&solution);
            }
            Ending::Refuted(_) => self.board.close(),
            Ending::Paused => {}
        }
        false
    }

    fn work(&self, player: Player) -> u64 {
        let learner = self.learner.as_ref();
        let learning = learner.map_or(0, |learner| learner.search.work());
        let per_node = learner.map_or(0, |learner| learning / (learner.statistics().nodes + 1));
        match player {
            Player::Learning => learning,
            _ => self.propagation.as_ref().map_or(0, |propagation| propagation.work(per_node)),
        }
    }

    fn statistics(&self) -> Statistics {
        let learning = self.learner.as_ref().map(Learner::statistics).unwrap_or_default();
        learning
            + self
                .propagation
                .as_ref()
                .map(|propagation| propagation.statistics)
                .unwrap_or_default()
    }
}
