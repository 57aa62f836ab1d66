//! Values for the Booleans that the propagation engine leaves open.
//!
//! Once the declared variables are fixed, what is left of half-reified conditions is a Horn formula up
//! to the signs of its Booleans, so labelling them never backtracks further than one step.

use microcp::kernel::Stop;
use microcp::model::Var;
use microcp::model::flat::{Basic, FlatModel, Role, Variable};
use microcp::search::{Options, Solution, Solver, label};

/// The auxiliary Booleans that the objective is no view of, and their views.
pub(super) struct Flags {
    roots: Vec<Var>,
    /// By the index of the variable.
    is_flag: Vec<bool>,
}

impl Flags {
    pub(super) fn of(model: &FlatModel) -> Flags {
        let count = model.variables().len();
        let mut behind: Vec<_> = (0..count).collect();
        let mut roots = Vec::new();
        for Variable { var, min, max, role, .. } in model.variables() {
            match role {
                Role::View { of, .. } => {
                    behind[var.index()] = behind[of.var().unwrap_or(var).index()]
                }
                Role::Auxiliary if (min, max) == (0, 1) => roots.push(var),
                _ => {}
            }
        }
        let objective = model.objective().map(|(_, var)| behind[var.index()]);
        roots.retain(|root| Some(root.index()) != objective);
        let mut is_root = vec![false; count];
        roots.iter().for_each(|root| is_root[root.index()] = true);
        Flags { roots, is_flag: behind.into_iter().map(|root| is_root[root]).collect() }
    }

    pub(super) fn has(&self, var: Var) -> bool {
        self.is_flag[var.index()]
    }

    /// The solution with other values for the flags, if some satisfy the constraints that they are in.
    pub(super) fn complete(&self, model: &FlatModel, solution: &Solution) -> Option<Solution> {
        let fixed = model.variables().filter(|it| !self.has(it.var)).map(|mut variable| {
            (variable.min, variable.max) = (solution[variable.var], solution[variable.var]);
            variable
        });
        let mut is_needed = model.constraints().map(|(_, constraint)| {
            !matches!(constraint, Basic::Custom { .. })
                && constraint.operands().iter().filter_map(|it| it.var()).any(|var| self.has(var))
        });
        let mut rest =
            model.rewrite(fixed, |_| (is_needed.next() == Some(false)).then(Vec::new), []);
        // A solution that was found just before a stop is still a solution.
        rest.stop_on(Stop::new());
        // The limit only keeps the time linear if the formula is of another kind.
        let options = Options::first_solution().failure_limit(2 * self.roots.len() as u64 + 100);
        let found = Solver::new(rest.into()).ok()?.solve(&label(&self.roots), &options, |_| {});
        let found = found.solution?;
        Some(Solution::new(model, |var| if self.has(var) { found[var] } else { solution[var] }))
    }
}
