//! The table of parameters: meaning, name, type, default and range.
//!
//! *Work* is the engine's own clock, which reads the same on every run.

use super::{Parameter, Value};

/// Makes a field and a [`Parameter`] of each row, so that a number stands in one place only.
macro_rules! parameters {
    ($(#[doc = $meaning:literal] $name:ident: $type:ty = $default:literal in $min:literal..=$max:literal;)*) => {
        /// The settings of the optimiser's techniques. [`Parameters::all`] lists them.
        ///
        /// ```
        /// let mut parameters = microcp_learn::Parameters::default();
        /// parameters.set("restart_unit", 100)?;
        /// assert!(parameters.set("restart_unit", 0).is_err());
        /// # Ok::<(), microcp_learn::ParameterError>(())
        /// ```
        #[derive(Clone, Debug, PartialEq)]
        pub struct Parameters {
            $(#[doc = $meaning] pub(crate) $name: $type,)*
        }

        impl Default for Parameters {
            fn default() -> Parameters {
                Parameters { $($name: Value::from_number($default as f64),)* }
            }
        }

        impl Parameters {
            pub(super) fn assign(&mut self, name: &str, number: f64) {
                match name {
                    $(stringify!($name) => self.$name = Value::from_number(number),)*
                    _ => unreachable!("{name} is not in the table"),
                }
            }
        }

        pub(super) const ROWS: &[Parameter] = &[$(Parameter {
            name: stringify!($name),
            default: $default as f64,
            min: $min as f64,
            max: $max as f64,
            is_integer: <$type>::IS_INTEGER,
            meaning: $meaning.trim_ascii(),
        },)*];
    };
}

/// Names that a release has had. They stay here for good, so that old scripts keep running.
pub(super) const DROPPED: &[&str] = &[];

parameters! {
    // Presolve. An effort is the work allowed, as a multiple of that of reading the model once.

    /// Whether aliases become views and common subexpressions are shared, for both engines.
    presolve_simplify: bool = 1 in 0..=1;
    /// Whether to presolve the model for the learning engine.
    presolve: bool = 1 in 0..=1;
    /// The most rounds of equivalences, dominance and probing.
    presolve_rounds: u64 = 3 in 0..=100;
    /// The effort after its last find at which probing, or a search for dominance or for cliques, gives up.
    presolve_patience: f64 = 2 in 0..=1e6;
    /// Whether presolve tightens bounds.
    presolve_bounds: bool = 1 in 0..=1;
    /// The effort of tightening bounds.
    presolve_bounds_effort: u64 = 10 in 0..=1e6;
    /// Whether presolve merges equivalent literals, and integers that an equation ties.
    presolve_equivalences: bool = 1 in 0..=1;
    /// The effort of finding equivalent literals.
    presolve_equivalences_effort: u64 = 3 in 0..=1e6;
    /// Whether presolve fixes dominated variables.
    presolve_dominance: bool = 1 in 0..=1;
    /// The effort of finding dominated variables.
    presolve_dominance_effort: u64 = 10 in 0..=1e6;
    /// Whether presolve probes literals.
    presolve_probing: bool = 1 in 0..=1;
    /// The effort of probing.
    presolve_probing_effort: u64 = 20 in 0..=1e6;
    /// The most work of probing, however large the model is.
    presolve_probing_work: u64 = 5e6 in 0..=1e15;
    /// Whether presolve merges at-most-one constraints.
    presolve_at_most_one: bool = 1 in 0..=1;
    /// The effort of merging at-most-one constraints.
    presolve_at_most_one_effort: u64 = 10 in 0..=1e6;
    /// Whether presolve tightens the coefficients of inequalities.
    presolve_coefficients: bool = 1 in 0..=1;
    /// The effort of tightening coefficients.
    presolve_coefficients_effort: u64 = 1 in 0..=1e6;

    // Loading and propagators

    /// The MiB that encodings may take, and decompositions too. Beyond it, the largest constraints are propagated on bounds.
    encoding_mib: u64 = 64 in 0..=1e6;
    /// The most values of one variable that an encoding may give Booleans.
    most_values: u64 = 10_000 in 2..=1e9;
    /// The most values for which an equation or a membership is a clause for each value.
    small_domain: u64 = 32 in 0..=1e6;
    /// The most values for which `x ≠ y` is a clause for each value.
    most_differing_values: u64 = 256 in 0..=1e6;
    /// `all_different` is encoded if its variables have on average this many values for each variable, or fewer.
    distinct_values_per_variable: u64 = 16 in 0..=1e6;
    /// `nvalue` asks of each value whether it is taken, if there are this many for each variable, or fewer.
    nvalue_values_per_variable: u64 = 8 in 0..=1e6;
    /// The widest range of a minimum or maximum that is a clause for each bound.
    minimum_clauses: u64 = 4 in 0..=1e6;
    /// A minimum or maximum of more variables is split into parts of this size.
    minimum_width: usize = 64 in 2..=1e9;
    /// The most variables that an encoded `element` may choose among.
    element_entries: u64 = 512 in 0..=1e9;
    /// The most entries of an `element` whose values, and not only their bounds, are linked to its result.
    element_entries_by_value: usize = 32 in 0..=1e6;
    /// The most tasks of a machine that get a Boolean for the order of each pair.
    most_ordered_tasks: usize = 300 in 0..=1e5;
    /// The most terms of a sum that is added up on each run, with no running total.
    sum_untallied: usize = 3 in 0..=1e9;
    /// The most terms of a sum that runs before the longer propagators.
    sum_urgent: usize = 8 in 0..=1e9;
    /// The most terms of a sum that are looked at together. A longer one keeps a tree of such blocks.
    sum_block: usize = 64 in 1..=1e9;
    /// The most candidates of a minimum or an `element` that runs before the longer propagators.
    least_urgent: usize = 4 in 0..=1e9;
    /// From this many variables on, time-tabling, Hall intervals and circuits give a reason only when asked.
    lazy_reasons_from: usize = 100 in 0..=1e9;
    /// The most steps, each with a reason about one point in time, in which a task passes a full stretch.
    time_table_steps: u64 = 4 in 1..=1e6;
    /// The work of an optional pass that is made at every turn. One that costs k times as much waits k² turns.
    cheap_pass: u64 = 10_000 in 1..=1e12;
    /// A costlier pass is not made while the branch has moved this many bounds, beyond two for each variable.
    costly_pass_events: usize = 20_000 in 0..=1e12;
    /// Runs the propagators that only add strength: Hall intervals beside an encoding, edge finding and reachability.
    redundant: bool = 1 in 0..=1;
    /// The fruitless runs of a redundant propagator that earn it one more skipped run.
    redundant_patience: u64 = 16 in 1..=1e6;
    /// The most runs that a redundant propagator skips for being fruitless.
    redundant_skips: u64 = 256 in 0..=1e6;
    /// Looks for Hall intervals in `all_different`.
    hall_intervals: bool = 1 in 0..=1;
    /// Checks for overload and finds edges on each machine.
    edge_finding: bool = 1 in 0..=1;
    /// Checks that the nodes of a circuit can reach each other.
    reachability: bool = 1 in 0..=1;
    /// Treats the tasks of a `cumulative` of which no two fit side by side as a machine.
    resource_machines: bool = 1 in 0..=1;

    // The LP

    /// Bounds the objective by a linear program.
    lp: bool = 1 in 0..=1;
    /// The most columns of the LP, whose tableau is dense. A model whose sums need more gets no LP.
    lp_columns: usize = 2500 in 1..=1e6;
    /// The most entries of the tableau, of 8 bytes each.
    lp_entries: usize = 3_000_000 in 1..=1e12;
    /// The most rows and cuts, in the tableau or not, before cutting ends.
    lp_rows: usize = 200_000 in 0..=1e9;
    /// The most rows that join the tableau in one round.
    lp_new_rows: usize = 100 in 1..=1e6;
    /// The work after which the tableau is built anew, since rounding errors add up.
    lp_lifetime: u64 = 500_000_000 in 1..=1e15;
    /// The work of the simplex method between two looks at the limits.
    lp_slice: u64 = 2_000_000 in 1..=1e12;
    /// About what the small random costs that break ties can add to the objective.
    lp_noise: f64 = 0.01 in 0..=1;
    /// The fraction from which a column is rounded up. A raised column tends to decide more than a lowered one.
    lp_rounds_up_from: f64 = 0.3 in 0..=1;
    /// Adds clique cuts to the LP.
    lp_cliques: bool = 1 in 0..=1;
    /// How far the LP's point must break a clique for that to become a cut.
    lp_clique_violation: f64 = 0.02 in 0.0001..=1;

    // Search

    /// The failures that the Luby sequence of restarts is multiplied by.
    restart_unit: u64 = 50 in 1..=1e9;
    /// What a literal's part in a conflict is still worth after one more conflict.
    activity_decay: f64 = 0.95 in 0.5..=0.9999;
    /// The chance that a decision on an active literal goes against its phase.
    random_phases: f64 = 0 in 0..=1;
    /// The work that any dive may do. One that propagates without end is cut short, and the next may do more.
    dive_work: u64 = 1e7 in 1e3..=1e15;
    /// The changes of bounds that a dive may keep, at 40 bytes each. After one that needs more, the next may keep more.
    dive_events: usize = 1e6 in 8..=2e9;
    /// The changes of bounds in one propagation at which the engine first looks for some that creep.
    creep_events: usize = 64 in 1..=1e12;
    /// The changes of creeping bounds after which redundant propagators sit out the rest of a propagation.
    redundant_restless_events: usize = 1000 in 0..=1e12;
    /// How many reasons deep a nogood is minimised.
    minimisation_depth: usize = 40 in 0..=500;
    /// The widest domain whose holes the model's first-fail order counts.
    advice_counted_values: u64 = 64 in 0..=1e6;
    /// Among more variables than this, the model's order follows what has changed, and does not look at each.
    advice_scanned_variables: usize = 256 in 0..=1e9;
    /// The solutions in a row after which the step in the objective starts to double.
    step_patience: u64 = 2 in 0..=64;
    /// The failures that learning may take to find its own variables' values in another worker's solution.
    completion_failures: u64 = 100 in 1..=1e9;

    // Nogoods

    /// The nogoods at which the worse half is first forgotten.
    first_nogoods: usize = 4000 in 2..=1e9;
    /// What that limit grows by each time.
    nogoods_step: usize = 500 in 0..=1e9;
    /// The most that it grows to.
    most_nogoods: usize = 1e5 in 2..=1e9;
    /// The literals in all nogoods at which the worse half is forgotten, however few they are.
    most_nogood_literals: usize = 2e7 in 1e3..=5e8;
    /// A nogood that spans so few levels outranks any other, however active.
    precious_glue: u64 = 3 in 0..=1e3;
    /// What a nogood's part in a conflict is still worth after one more conflict.
    nogood_decay: f64 = 0.999 in 0.5..=1;

    // Workers

    /// The share of the work for learning with the model's own order. A share of 0 switches a worker off.
    share_advice: f64 = 0.5 in 0..=1e3;
    /// The share for learning with activities, towards the best solution.
    share_best: f64 = 3 in 0..=1e3;
    /// The share for learning with activities and saved phases.
    share_saved: f64 = 1 in 0..=1e3;
    /// The share for core-guided search.
    share_cores: f64 = 1 in 0..=1e3;
    /// The share for refuting costs from below, where there are no cores to find.
    share_lower_bound: f64 = 0.3 in 0..=1e3;
    /// The share for branch and bound on the LP.
    share_lp: f64 = 1 in 0..=1e3;
    /// The share for neighbourhood search with learning.
    share_neighbourhoods: f64 = 0.5 in 0..=1e3;
    /// The share for a first solution with the wide variables near zero.
    share_near_zero: f64 = 2 in 0..=1e3;
    /// The share for each search of the propagation engine.
    share_tree: f64 = 0.25 in 0..=1e3;
    /// The share for neighbourhood search on the propagation engine.
    share_tree_neighbourhoods: f64 = 0.25 in 0..=1e3;
    /// How many times its share a worker gets while all its turns pay.
    most_favour: f64 = 4 in 1..=1e3;
    /// The part of that favour that a worker keeps after a fruitless turn.
    form_kept: f64 = 0.9 in 0..=1;
    /// On one thread, the work that learning does before the propagation engine has a turn.
    learning_head_start: u64 = 3e7 in 0..=1e15;
    /// The same, while there is no solution.
    unsolved_head_start: u64 = 5e6 in 0..=1e15;
    /// The size, in literals to spell it out, from which a first solution comes before presolve and before most threads.
    large_model: u64 = 2e5 in 0..=1e15;
    /// The largest model, by the same measure, that is kept spelled out to check its solutions faster.
    largest_checklist: u64 = 5e5 in 0..=1e15;
    /// The most entries, over all look-ups in arrays, that the propagation engine is given beside learning. It copies each.
    most_copied_entries: u64 = 5e6 in 0..=1e15;
    /// On a large model, the work of the first two threads for each unit of size before the rest start.
    thread_head_start: u64 = 100 in 0..=1e6;
    /// What the share of the propagation engine's searches is multiplied by while there is no solution.
    tree_boost_when_unsolved: f64 = 6 in 1e-3..=1e3;
    /// The failures of the first turn of such a search.
    tree_failures: u64 = 100 in 1..=1e9;
    /// What its failures are multiplied by after a turn that runs out of them.
    tree_growth: f64 = 1.3 in 1.01..=100;
    /// The solutions that end such a turn, so that the next can ask for a bigger step.
    tree_solutions: u64 = 8 in 1..=1e9;
    /// The failures of one neighbourhood on the propagation engine.
    tree_neighbourhood_failures: u64 = 200 in 1..=1e9;
    /// The failures of one neighbourhood with learning.
    neighbourhood_failures: u64 = 50 in 1..=1e9;
    /// What the share of neighbourhoods is multiplied by, until the search has run three times as long as at their last solution.
    neighbourhood_boost: f64 = 4 in 1..=1e3;
    /// The neighbourhoods before the first that frees connected variables. An easy problem never pays for that graph.
    neighbourhoods_without_graph: u64 = 8 in 0..=1e15;
    /// The neighbours that such a neighbourhood follows from one variable or constraint. Long constraints tell little.
    neighbourhood_fan_out: usize = 6 in 1..=1e6;
    /// The part of the variables that the first neighbourhoods free.
    neighbourhood_size: f64 = 0.2 in 0.001..=0.95;
    /// What that part is multiplied by after a neighbourhood that is proved to have nothing better.
    neighbourhood_growth: f64 = 1.1 in 1..=10;
    /// What it is divided by after one that runs out of failures.
    neighbourhood_shrinkage: f64 = 1.2 in 1..=10;
    /// The work of a turn of the LP, beside a sixteenth of all the work so far.
    lp_turn_work: u64 = 1e6 in 1e3..=1e15;
    /// The further work that such a turn may spend at the root, whose bound often ends the search.
    lp_root_work: u64 = 4e6 in 0..=1e15;
    /// What the LP's share is multiplied by once other workers have proved a better bound than it can.
    lp_share_when_outdone: f64 = 0.125 in 0..=1;
    /// The longest core of the objective's terms that is minimised.
    core_most_minimised: usize = 60 in 0..=1e6;
    /// The failures for trying to drop one member of such a core.
    core_failures_to_minimise: u64 = 3 in 1..=1e9;
    /// The failures for trying to raise one term of the objective.
    core_failures_to_raise: u64 = 20 in 1..=1e9;
    /// The worker `saved` fixes variables of up to this width before wider ones, whose values conflicts would go through one by one.
    narrow_domain: u64 = 4096 in 0..=4e18;
    /// The width from which a domain is as good as unbounded.
    wide_domain: u64 = 1048576 in 1..=4e18;

    // Threads, and several searches

    /// The most levels that a nogood may span to be shared. At 0, none is.
    shared_glue: u64 = 6 in 0..=1e3;
    /// The most bounds in a nogood that is shared.
    shared_length: usize = 40 in 0..=1e6;
    /// How many of the latest shared nogoods are kept, for slower threads and for the next search.
    shared_nogoods: usize = 20000 in 0..=1e9;
    /// In a deterministic search, the work of the first round.
    round_work: u64 = 1e6 in 1..=1e15;
    /// The solutions that learning lists, at a clause each, before the propagation engine lists the rest.
    most_listed_by_learning: u64 = 100 in 0..=1e15;
    /// The failures for trying to drop some members of a conflict, at first.
    conflict_failures: u64 = 200 in 1..=1e9;
    /// The most searches that may go into shrinking a core of assumptions.
    core_shrinking_searches: u64 = 200 in 0..=1e9;
}
