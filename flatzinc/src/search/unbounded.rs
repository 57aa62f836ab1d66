//! Variables that are as good as unbounded: no search can start at their ends and get anywhere.

use microcp::model::Var;
use microcp::propagators::clause;
use microcp::search::{
    Decision, Goal, Solver, ValueOrder, decide, dynamic, either, post, sequence, succeed,
};

const WIDE: i64 = 1 << 28;

const RADII: [i64; 4] = [1 << 4, 1 << 8, 1 << 16, 1 << 32];

fn is_wide(solver: &Solver, var: Var) -> bool {
    solver.max(var) - solver.min(var) > WIDE
}

/// Searches the variables of ordinary width with `goal`, and then the others from zero outwards.
pub fn narrow_first(vars: Vec<Var>, solver: &Solver, goal: impl FnOnce(Vec<Var>) -> Goal) -> Goal {
    let (wide, narrow): (Vec<_>, Vec<_>) = vars.into_iter().partition(|&var| is_wide(solver, var));
    sequence([goal(narrow), shells(wide.clone()), outwards(wide)])
}

/// Tries a small box around zero for all the variables at once, and then ever larger shells round it.
/// One at a time, a wrong value for the first could send the second through all of its range.
fn shells(vars: Vec<Var>) -> Goal {
    dynamic(move |solver| {
        let wide = vars.iter().filter(|&&var| is_wide(solver, var));
        let wide = Vec::from_iter(wide.map(|&var| solver.var(var)));
        if wide.is_empty() {
            return succeed();
        }
        RADII.into_iter().rfold(succeed(), |farther, radius| {
            let sides = wide.iter().flat_map(|x| [x.at_most(-radius - 1), x.at_least(radius + 1)]);
            let sides = Vec::from_iter(sides);
            let outside = sides.clone();
            let inside = post(move |solver| {
                sides.iter().try_for_each(|side| side.set(solver.engine_mut(), false))
            });
            let outside = post(move |solver| clause(solver.engine_mut(), &outside));
            either(inside, sequence([outside, farther]))
        })
    })
}

/// Fixes each variable in turn, trying the values nearest zero first, in stretches that double in length.
fn outwards(vars: Vec<Var>) -> Goal {
    let confine = |solver: &Solver, var: Var| {
        let (min, max) = (solver.min(var), solver.max(var));
        match (min, max) {
            (..0, 0..) => Some(!Decision::at_most(var, -1)),
            (0.., _) => (max > 2 * min + 16).then(|| Decision::at_most(var, 2 * min + 16)),
            _ => (min < 2 * max - 16).then(|| !Decision::at_most(var, 2 * max - 17)),
        }
    };
    let one = |var| {
        decide(move |solver| {
            let nearest =
                if solver.min(var) >= 0 { ValueOrder::Split } else { ValueOrder::ReverseSplit };
            (!solver.is_fixed(var))
                .then(|| confine(solver, var).unwrap_or_else(|| nearest.decision(solver, var)))
        })
    };
    sequence(vars.into_iter().map(one))
}
