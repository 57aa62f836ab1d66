//! What a test says of a constraint.

use std::fmt;

use microcp::fd::{BoolVar, IntVar, MAX_VALUE, MIN_VALUE};
use microcp::kernel::{Engine, Outcome};

type Predicate = Box<dyn Fn(&[i64]) -> bool>;
type Post = Box<dyn Fn(&mut Engine, &[IntVar]) -> Outcome>;
type DomainTest = Box<dyn Fn(&[Vec<i64>]) -> bool>;

/// What holds at every fixpoint, as long as no two positions share a domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strength {
    /// Only that a full assignment is a solution.
    Checking,
    /// Each bound is part of a solution in the integers between the others' bounds.
    Bounds,
    /// Each value is part of a solution.
    Domain,
}

/// A constraint with its constants chosen, and what is promised of it.
#[must_use = "a claim is checked only if it is returned to `check`"]
pub struct Claim {
    pub(super) pools: Vec<Vec<i64>>,
    pub(super) strength: Strength,
    pub(super) holds: Predicate,
    pub(super) post: Post,
    pub(super) invariants: Vec<DomainTest>,
    pub(super) weaker: Vec<Post>,
    pub(super) gains_by_posting: DomainTest,
}

impl Claim {
    /// Claims that `post` enforces `holds` with `strength`.
    ///
    /// Each position draws its domain from its pool, and never goes beyond the pool's ends. Where
    /// solutions are too rare to hit by chance, make the first values of the pools one.
    ///
    /// # Panics
    /// If a pool is empty, or has a value that no variable can take.
    pub fn new(
        pools: impl Into<Vec<Vec<i64>>>,
        strength: Strength,
        holds: impl Fn(&[i64]) -> bool + 'static,
        post: impl Fn(&mut Engine, &[IntVar]) -> Outcome + 'static,
    ) -> Claim {
        let pools = pools.into();
        for (position, pool) in pools.iter().enumerate() {
            assert!(!pool.is_empty(), "the pool of position {position} is empty");
            let fits = pool.iter().all(|value| (MIN_VALUE..=MAX_VALUE).contains(value));
            assert!(fits, "the pool of position {position} goes beyond -2^60..=2^60");
        }
        Claim {
            pools,
            strength,
            holds: Box::new(holds),
            post: Box::new(post),
            invariants: Vec::new(),
            weaker: Vec::new(),
            gains_by_posting: Box::new(|_| false),
        }
    }

    /// Claims the same of `condition ⇒ holds`. The condition takes a last position.
    pub fn implied(
        pools: impl Into<Vec<Vec<i64>>>,
        strength: Strength,
        holds: impl Fn(&[i64]) -> bool + 'static,
        post: impl Fn(&mut Engine, BoolVar, &[IntVar]) -> Outcome + 'static,
    ) -> Claim {
        let mut pools = pools.into();
        let n = pools.len();
        pools.push(boolean());
        Claim::new(
            pools,
            strength,
            move |v| v[n] == 0 || holds(&v[..n]),
            move |cp, x| post(cp, truth(x[n]), &x[..n]),
        )
    }

    /// Claims that the domains, each a rising list, pass `test` at every fixpoint.
    pub fn ensuring(mut self, test: impl Fn(&[Vec<i64>]) -> bool + 'static) -> Claim {
        self.invariants.push(Box::new(test));
        self
    }

    /// Claims that what `post` posts would prune nothing more at any fixpoint.
    pub fn subsuming(
        mut self,
        post: impl Fn(&mut Engine, &[IntVar]) -> Outcome + 'static,
    ) -> Claim {
        self.weaker.push(Box::new(post));
        self
    }

    /// Allows posting again to prune more on the domains that pass `test`: it reasons more than a run does.
    pub fn stronger_at_posting(mut self, test: impl Fn(&[Vec<i64>]) -> bool + 'static) -> Claim {
        self.gains_by_posting = Box::new(test);
        self
    }
}

impl fmt::Debug for Claim {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut claim = f.debug_struct("Claim");
        claim.field("pools", &self.pools).field("strength", &self.strength).finish_non_exhaustive()
    }
}

/// The pool of a Boolean position.
pub fn boolean() -> Vec<i64> {
    vec![0, 1]
}

/// The Boolean in a position whose pool is [`boolean`].
pub fn truth(x: IntVar) -> BoolVar {
    x.at_least(1)
}

/// The Booleans in several positions.
pub fn truths(x: &[IntVar]) -> Vec<BoolVar> {
    x.iter().copied().map(truth).collect()
}
