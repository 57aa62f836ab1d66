//! Why a model has no solution.

use microcp::model::{Constraint, Model, ModelError};
use microcp::search::{Limits, Options, Status, succeed};

use crate::solver::Solver;

/// What [`minimal_conflict`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conflict {
    /// The model has a solution.
    None,
    /// These constraints cannot all hold, but without any one of them the others can. They are
    /// numbered from 0 in the order that they were added, and listed so.
    Minimal(Vec<usize>),
    /// A limit came first.
    Unknown,
}

/// Finds constraints that conflict, none of them needless. The ranges and definitions of the variables are taken as given.
///
/// It halves the candidates as QuickXplain does (Junker, 2004), so `k` culprits among `n` constraints
/// take about `2k · log(n / k)` searches. A time limit or a stop covers them all.
///
/// ```
/// use microcp::model::{Model, all_different};
/// use microcp::search::Options;
/// use microcp_learn::{Conflict, minimal_conflict};
///
/// let mut model = Model::new();
/// let x = model.int_vars(3, 0..=2);
/// model.add(all_different(&x));
/// model.add(x[2].ne(1));
/// model.add((x[0] + x[1] + x[2]).le(2));
/// assert_eq!(minimal_conflict(model, &Options::new())?, Conflict::Minimal(vec![0, 2]));
/// # Ok::<(), microcp::model::ModelError>(())
/// ```
pub fn minimal_conflict(mut model: Model, options: &Options) -> Result<Conflict, ModelError> {
    let limits = Limits::start(options);
    let constraints: Vec<_> = model.take_constraints().collect();
    let options =
        Options::first_solution().stop_on(limits.stop().clone()).failure_limit(limits.failures());
    let (all, oracle) =
        (Vec::from_iter(0..constraints.len()), Oracle { model, constraints, options });
    let culprits = || {
        if oracle.can_hold(&all)? {
            return Ok(Conflict::None);
        }
        let mut culprits = oracle.culprits(&[], &all, true)?;
        culprits.sort_unstable();
        Ok(Conflict::Minimal(culprits))
    };
    culprits().or_else(|error: Option<ModelError>| error.map_or(Ok(Conflict::Unknown), Err))
}

/// Its methods give `Err(None)` at a limit.
struct Oracle {
    model: Model,
    constraints: Vec<Constraint>,
    options: Options,
}

impl Oracle {
    fn can_hold(&self, numbers: &[usize]) -> Result<bool, Option<ModelError>> {
        let mut model = self.model.clone();
        numbers.iter().for_each(|&number| model.add(self.constraints[number].clone()));
        let summary = Solver::new(model)?.solve(&succeed(), &self.options, |_| {});
        if summary.status == Status::Unknown { Err(None) } else { Ok(summary.solution.is_some()) }
    }

    /// The fewest `suspects` that conflict with what is `given`, where all of them do.
    fn culprits(
        &self,
        given: &[usize],
        suspects: &[usize],
        given_may_fail: bool,
    ) -> Result<Vec<usize>, Option<ModelError>> {
        if given_may_fail && !self.can_hold(given)? {
            return Ok(Vec::new());
        } else if suspects.len() <= 1 {
            return Ok(suspects.to_vec());
        }
        let (left, right) = suspects.split_at(suspects.len() / 2);
        let of_right = self.culprits(&[given, left].concat(), right, true)?;
        let of_left = self.culprits(&[given, &of_right].concat(), left, !of_right.is_empty())?;
        Ok([of_left, of_right].concat())
    }
}
