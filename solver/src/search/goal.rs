//! Goals, and the machine that runs them. Continuations are frames in a vector, not calls on the stack.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use super::{Decision, Solver, ValueOrder, VariableOrder};
use crate::model::Var;

/// A search procedure: it narrows the solver's state, and may do so in several ways. Cheap to clone.
#[derive(Clone)]
#[must_use = "a goal does nothing until a solver searches with it"]
pub struct Goal(Option<Rc<dyn Step>>);

/// What can be told of a goal without running it. Another engine may take that as advice.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Outline<'a> {
    /// A [`sequence`](super::sequence).
    Sequence(&'a [Goal]),
    /// A [`branch`](super::branch) or a [`label`](super::label).
    Branch(&'a [Var], VariableOrder, ValueOrder),
    /// Nothing, as yet.
    Opaque,
}

pub(super) trait Step {
    /// Says what to do next, given a cursor that starts at 0 and is the goal's only memory on a path.
    fn step(&self, solver: &mut Solver, cursor: usize) -> Next;

    fn outline(&self) -> Outline<'_> {
        Outline::Opaque
    }
}

impl<F: Fn(&mut Solver, usize) -> Next> Step for F {
    fn step(&self, solver: &mut Solver, cursor: usize) -> Next {
        self(solver, cursor)
    }
}

/// A cursor to go on from, or `None` if the goal is then achieved.
pub(super) type Resume = Option<usize>;

pub(super) enum Next {
    Done,
    Fail,
    Call(Goal, Resume),
    /// Achieve a goal in its first way only.
    Once(Goal),
    /// Branch, on a decision and its negation if there is one.
    Choose(Option<Decision>, Resume, Resume),
}

impl Goal {
    pub(super) fn new(step: impl Fn(&mut Solver, usize) -> Next + 'static) -> Goal {
        Goal::of(step)
    }

    pub(super) fn of(step: impl Step + 'static) -> Goal {
        Goal(Some(Rc::new(step)))
    }

    /// What kind of goal it is.
    pub fn outline(&self) -> Outline<'_> {
        self.inner().outline()
    }

    #[inline]
    fn inner(&self) -> &dyn Step {
        self.0.as_deref().expect("only `drop` takes the step")
    }
}

/// Goals own goals, to any depth. The outermost frees them all in a loop, to spare the call stack.
impl Drop for Goal {
    fn drop(&mut self) {
        thread_local!(static ORPHANS: RefCell<(bool, Vec<Rc<dyn Step>>)> = RefCell::default());
        let Some(step) = self.0.take().filter(|step| Rc::strong_count(step) == 1) else {
            return;
        };
        // While its thread ends there may be no list, and then the step is dropped as usual.
        let _ = ORPHANS.try_with(|orphans| {
            if std::mem::replace(&mut orphans.borrow_mut().0, true) {
                return orphans.borrow_mut().1.push(step);
            }
            drop(step);
            std::iter::from_fn(|| orphans.borrow_mut().1.pop()).for_each(drop);
            orphans.borrow_mut().0 = false;
        });
    }
}

impl fmt::Debug for Goal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Goal").finish_non_exhaustive()
    }
}

/// A frame and its cursor: all that is left to do on a path.
#[derive(Clone, Copy)]
pub(super) struct Position {
    frame: usize,
    cursor: usize,
}

struct Frame {
    task: Task,
    then: Position,
    is_in_once: bool,
}

enum Task {
    Achieve(Goal),
    /// Give up the choices made from this depth down.
    Commit(usize),
    Finish,
}

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub(super) decision: Option<Decision>,
    pub(super) left: Position,
    pub(super) right: Position,
    /// The frames that both branches share.
    frames: usize,
    pub(super) is_in_once: bool,
}

impl Choice {
    /// Whether no other goal has started since the choice before it.
    pub(super) fn continues(&self, before: &Choice) -> bool {
        self.frames == before.frames
    }
}

/// Where running a goal leads.
pub(super) enum Reached {
    Choice(Choice),
    Commit(usize),
    Solution,
    Failure,
}

pub(super) struct Machine {
    frames: Vec<Frame>,
    position: Position,
}

impl Machine {
    pub(super) fn new(goal: Goal) -> Machine {
        let position = Position { frame: 0, cursor: 0 };
        let mut machine = Machine {
            frames: vec![Frame { task: Task::Finish, then: position, is_in_once: false }],
            position,
        };
        machine.enter(Task::Achieve(goal), position, false);
        machine
    }

    /// Goes on with a branch of a choice.
    #[inline]
    pub(super) fn resume(&mut self, choice: &Choice, position: Position) {
        self.frames.truncate(choice.frames);
        self.position = position;
    }

    /// Runs up to the next thing that the explorer must know, which is now `depth` choices deep.
    #[inline]
    pub(super) fn advance(&mut self, solver: &mut Solver, depth: usize) -> Reached {
        loop {
            let Position { frame, cursor } = self.position;
            let Frame { ref task, then, is_in_once } = self.frames[frame];
            let after = |resume: Resume| resume.map_or(then, |cursor| Position { frame, cursor });
            let next = match task {
                Task::Achieve(goal) => goal.inner().step(solver, cursor),
                Task::Finish => return Reached::Solution,
                &Task::Commit(depth) => {
                    self.position = then;
                    return Reached::Commit(depth);
                }
            };
            match next {
                Next::Done => self.position = then,
                Next::Fail => return Reached::Failure,
                // A goal may call goals for ever, and never propagate.
                Next::Call(..) if solver.engine().is_stopping() => return Reached::Failure,
                Next::Call(goal, resume) => {
                    self.enter(Task::Achieve(goal), after(resume), is_in_once)
                }
                Next::Once(goal) => {
                    self.enter(Task::Commit(depth), then, is_in_once);
                    self.enter(Task::Achieve(goal), self.position, true);
                }
                Next::Choose(decision, left, right) => {
                    let frames = self.frames.len();
                    return Reached::Choice(Choice {
                        decision,
                        left: after(left),
                        right: after(right),
                        frames,
                        is_in_once,
                    });
                }
            }
        }
    }

    fn enter(&mut self, task: Task, then: Position, is_in_once: bool) {
        self.position = Position { frame: self.frames.len(), cursor: 0 };
        self.frames.push(Frame { task, then, is_in_once });
    }
}
