//! The one way for a propagator to rely on its positions being independent.

use std::collections::HashSet;
use std::ops::Deref;

use super::start;
use crate::fd::{Domain, Event, IntVar};
use crate::kernel::{Closure, Engine, Fail, Outcome, Priority};
use crate::propagators::equal;

/// Variables of which narrowing one leaves the others as they are.
pub struct Unshared {
    vars: Vec<IntVar>,
    /// A run skips the gaps of a large scaled view, so it may leave work for the next.
    has_many_gaps: bool,
}

impl Unshared {
    /// Puts an equal copy in place of each variable whose domain came up before.
    pub fn new(cp: &mut Engine, vars: &[IntVar]) -> Result<Unshared, Fail> {
        Unshared::beside(cp, vars, &[])
    }

    /// Also copies those that share a domain with `others`, which stay as they are. A run must not
    /// narrow one of `others` and depend on another.
    pub fn beside(cp: &mut Engine, vars: &[IntVar], others: &[IntVar]) -> Result<Unshared, Fail> {
        // A short list is quicker to search than to hash.
        let mut seen: Option<HashSet<Domain>> =
            (vars.len() > 8).then(|| others.iter().map(|x| x.domain()).collect());
        let mut unshared = vars.to_vec();
        for (position, x) in unshared.iter_mut().enumerate() {
            let is_repeat = match &mut seen {
                Some(seen) => !seen.insert(x.domain()),
                None => vars[..position].iter().chain(others).any(|y| y.shares_domain(*x)),
            };
            if is_repeat && !x.is_fixed(cp) {
                let original = std::mem::replace(x, IntVar::new(cp, x.min(cp)..=x.max(cp))?);
                equal(cp, *x, original, 0)?;
            }
        }
        let has_many_gaps = vars.iter().chain(others).any(|x| x.has_many_gaps(cp));
        Ok(Unshared { vars: unshared, has_many_gaps })
    }

    /// Stores a closure that its own changes do not wake. One run of `body` must finish its work.
    pub fn closure(
        &self,
        cp: &mut Engine,
        priority: Priority,
        body: impl FnMut(&mut Engine) -> Outcome + 'static,
    ) -> Closure {
        match self.has_many_gaps {
            true => cp.closure(priority, body),
            false => cp.idempotent_closure(priority, body),
        }
    }

    /// Runs such a closure now, and after each change to the variables that it did not make itself.
    pub fn post(
        &self,
        cp: &mut Engine,
        priority: Priority,
        body: impl FnMut(&mut Engine) -> Outcome + 'static,
    ) -> Outcome {
        let closure = self.closure(cp, priority, body);
        start(cp, closure, Event::Domain, self)
    }
}

impl Deref for Unshared {
    type Target = [IntVar];

    fn deref(&self) -> &[IntVar] {
        &self.vars
    }
}
