//! A loop over items whose filter and order may depend on the state of the search.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use super::goal::{Goal, Next};
use super::{Solver, dynamic};

/// A loop that [`for_all`] starts and [`run`](Self::run) completes.
#[must_use = "a loop needs a body: call `run`"]
pub struct ForAll<T> {
    items: Vec<T>,
    filter: Box<Filter<T>>,
    order: Option<Box<Order<T>>>,
}

type Filter<T> = dyn Fn(&Solver, &T) -> bool;

/// Picks a position among the numbers of the items not yet visited.
type Order<T> = dyn Fn(&ForAll<T>, &Solver, &[usize]) -> Option<usize>;

/// Visits each item once, in the order given unless [`order_by`](ForAll::order_by) says otherwise.
pub fn for_all<T: 'static>(items: impl IntoIterator<Item = T>) -> ForAll<T> {
    ForAll { items: items.into_iter().collect(), filter: Box::new(|_, _| true), order: None }
}

impl<T: 'static> ForAll<T> {
    /// Passes over the items that `filter` rejects when their turn comes. Several filters all apply.
    pub fn filter(self, filter: impl Fn(&Solver, &T) -> bool + 'static) -> Self {
        let earlier = self.filter;
        ForAll {
            filter: Box::new(move |solver, item| earlier(solver, item) && filter(solver, item)),
            ..self
        }
    }

    /// Visits next the item with the least key at that moment, and the first of those on a tie.
    /// It works out every key at each visit, so over thousands of variables [`branch`](super::branch) is faster.
    pub fn order_by<K: Ord>(self, key: impl Fn(&Solver, &T) -> K + 'static) -> Self {
        let order = move |this: &ForAll<T>, solver: &Solver, unvisited: &[usize]| {
            let eligible = unvisited
                .iter()
                .enumerate()
                .filter(|(_, item)| (this.filter)(solver, &this.items[**item]));
            eligible
                .min_by_key(|(_, item)| (key(solver, &this.items[**item]), **item))
                .map(|(position, _)| position)
        };
        ForAll { order: Some(Box::new(order)), ..self }
    }

    /// Achieves, for each item in its turn, the goal that `body` returns.
    pub fn run(self, body: impl Fn(&Solver, &T) -> Goal + 'static) -> Goal {
        if self.order.is_none() {
            return Goal::new(move |solver, from| {
                let next = (from..self.items.len())
                    .find(|&index| (self.filter)(solver, &self.items[index]));
                next.map_or(Next::Done, |index| {
                    Next::Call(body(solver, &self.items[index]), Some(index + 1))
                })
            });
        }
        let shared = Rc::new((self, body));
        dynamic(move |_| {
            // The visited items come first. Backtracking restores their count, and the rest need no order.
            let (shared, numbers) =
                (shared.clone(), RefCell::new(Vec::from_iter(0..shared.0.items.len())));
            Goal::new(move |solver, visited| {
                let ((this, body), mut numbers) = (&*shared, numbers.borrow_mut());
                let Some(position) =
                    this.order.as_ref().and_then(|order| order(this, solver, &numbers[visited..]))
                else {
                    return Next::Done;
                };
                numbers.swap(visited, visited + position);
                Next::Call(body(solver, &this.items[numbers[visited]]), Some(visited + 1))
            })
        })
    }
}

impl<T: fmt::Debug> fmt::Debug for ForAll<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("ForAll").field("items", &self.items).finish_non_exhaustive()
    }
}
