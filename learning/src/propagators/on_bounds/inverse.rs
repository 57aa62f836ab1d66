//! `f[i] = j` if and only if `g[j] = i`.

use microcp::kernel::{Outcome, Priority};

use crate::domains::{IntVar, Predicate};
use crate::engine::{Engine, Past, State};
use crate::propagators::support::{Facing, Items, OnDemand, Update, fixed_at, reached, sides};

/// The variables of `f`, and then those of `g`. All have values that are indices.
pub(crate) struct Inverse(Vec<IntVar>);

impl Inverse {
    pub(crate) fn post(engine: &mut Engine, f: &[IntVar], g: &[IntVar]) {
        let vars = [f, g].concat();
        OnDemand::post(
            engine,
            Priority::MEDIUM,
            vars.iter().copied().map(sides).collect(),
            Inverse(vars),
        );
    }

    /// The index of a place in its own array, and the variable of the other array that `value` names.
    fn partner(&self, place: usize, value: i64) -> (i64, IntVar) {
        let len = self.0.len() / 2;
        ((place % len) as i64, self.0[value as usize + if place < len { len } else { 0 }])
    }

    /// A true bound that keeps the partner at `value` from pointing back.
    fn refusal(
        &self,
        place: usize,
        value: i64,
        holds: impl Fn(Predicate) -> bool,
    ) -> Option<Predicate> {
        let (index, partner) = self.partner(place, value);
        fixed_at(partner, index).into_iter().map(|bound| !bound).find(|&each| holds(each))
    }
}

impl Items for Inverse {
    const NAME: &'static str = "inverse";

    fn update(&mut self, state: &mut State, place: usize) -> Update {
        Update { is_open: state.value(self.0[place]).is_none(), affects_others: true }
    }

    fn narrow(&mut self, state: &mut State, place: usize) -> Outcome {
        for facing in Facing::BOTH {
            let x = facing.see(self.0[place]);
            let is_refused = |&value: &i64| {
                self.refusal(place, facing.see(value), |each| state.holds(each)).is_some()
            };
            let refused = (state.min(x)..=state.max(x)).take_while(is_refused).count();
            state.spend(8 + 3 * refused);
            state.infer_lazily(x.at_least(state.min(x) + refused as i64), facing.hint(place))?;
        }
        let Some(value) = state.value(self.0[place]) else {
            return Ok(());
        };
        let (index, partner) = self.partner(place, value);
        state.infer_all(fixed_at(partner, index), fixed_at(self.0[place], value))
    }

    fn explain(&self, past: &Past, inferred: Predicate, hint: u32, reason: &mut Vec<Predicate>) {
        let (facing, place) = Facing::of_hint(hint);
        let x = facing.see(self.0[place]);
        let refusal = |value| self.refusal(place, facing.see(value), |each| past.held(each));
        reason.extend((past.min(x)..reached(x, inferred)).filter_map(refusal));
        reason.push(past.lower_bound(x));
    }
}
