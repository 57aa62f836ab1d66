//! What the authors' solver, Objective-CP, reports, and how a run compares with it.

use std::sync::LazyLock;

use microcp_bench::results::{Counting, Row, Status, Verdict};
use serde::Deserialize;

/// The authors' counts for one size of one benchmark.
#[derive(Clone, Debug, Deserialize)]
pub struct Reference {
    pub benchmark: String,
    pub size: u64,
    pub solutions: u64,
    pub objective: Option<f64>,
    pub choices: u64,
    pub failures: u64,
    pub propagations: Option<u64>,
}

/// Every size that the paper uses, in its order.
pub fn all() -> &'static [Reference] {
    static ALL: LazyLock<Vec<Reference>> = LazyLock::new(|| {
        csv::Reader::from_reader(&include_bytes!("../../instances/objective-cp.csv")[..])
            .deserialize()
            .collect::<Result<_, _>>()
            .expect("the built-in reference counts are well formed")
    });
    &ALL
}

/// The authors' figures for the problem that `row` solves, if they solved it too.
pub fn find(row: &Row) -> Option<&'static Reference> {
    let size = match (row.benchmark.as_str(), row.instance) {
        _ if !row.data.is_empty() => return None,
        (_, None) | ("ppp", Some(1)) => row.size,
        // The paper numbers its knapsacks from the file's third problem.
        ("knapsack", Some(problem)) => problem.checked_sub(2)?,
        _ => return None,
    };
    all().iter().find(|known| known.benchmark == row.benchmark && known.size == size)
}

pub fn verdict(row: &Row) -> Verdict {
    if row.status == Status::Wrong {
        return Verdict::WrongAnswer(row.message.clone());
    }
    let Some(known) = find(row).filter(|_| row.status.finished()) else {
        return Verdict::NotCompared;
    };
    let same_search =
        row.search.is_empty() && row.engine.is_empty() && row.threads.unwrap_or(1) == 1;
    if let Some(what) = wrong_answer(row, known, same_search) {
        return Verdict::WrongAnswer(what);
    }
    let comparable = same_search && row.counting == Counting::Paper;
    let (true, Some(choices), Some(failures)) = (comparable, row.choices, row.failures) else {
        return Verdict::SameAnswer;
    };

    // `order` exists to time a quadratic number of events, so there they count too.
    if let ("order", Some(ours), Some(theirs)) =
        (row.benchmark.as_str(), row.propagations, known.propagations)
        && row.variant != "group"
        && ours.abs_diff(theirs) > 2 * row.size
    {
        return Verdict::DifferentTree(format!("{ours} propagations; the authors have {theirs}"));
    }
    // These trees depend on how strong the packing propagator is.
    let packs = matches!(row.benchmark.as_str(), "ppp" | "slab");
    let close = |ours: u64, theirs: u64| ours <= theirs + theirs / 20;
    if (choices, failures) == (known.choices, known.failures) {
        Verdict::Same
    } else if packs && close(choices, known.choices) && close(failures, known.failures) {
        Verdict::Close
    } else {
        Verdict::DifferentTree(format!(
            "{choices} choices and {failures} failures; the authors have {} and {}",
            known.choices, known.failures
        ))
    }
}

fn wrong_answer(row: &Row, known: &Reference, same_search: bool) -> Option<String> {
    if row.status == Status::Unsatisfiable {
        return Some("no solution; the authors have one".into());
    }
    if let Some(theirs) = known.objective.filter(|_| row.objective != known.objective) {
        let ours = row.objective.map_or("none".into(), |x| x.to_string());
        return Some(format!("objective {ours}; the authors have {theirs}"));
    }
    // The number of improving solutions depends on the search.
    let comparable = same_search || known.objective.is_none();
    let (ours, theirs) = (row.solutions?, known.solutions);
    (comparable && ours != theirs).then(|| format!("{ours} solutions; the authors have {theirs}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The verdict on the authors' own run of a problem, after `change`.
    fn judge(benchmark: &str, size: u64, change: fn(&mut Row)) -> Verdict {
        let mut row = Row::default();
        (row.benchmark, row.size, row.status) = (benchmark.into(), size, Status::Solved);
        let known = find(&row).unwrap();
        (row.solutions, row.objective) = (Some(known.solutions), known.objective);
        (row.choices, row.failures) = (Some(known.choices), Some(known.failures));
        row.propagations = known.propagations;
        change(&mut row);
        verdict(&row)
    }

    #[test]
    fn trees_must_be_equal_except_on_packing_problems() {
        assert_eq!(judge("golomb", 8, |_| ()), Verdict::Same);
        assert!(judge("golomb", 8, |row| row.choices = Some(594)).fault().is_some());
        assert_eq!(judge("ppp", 9, |row| row.failures = Some(5250)), Verdict::Close);
        assert!(judge("ppp", 9, |row| row.failures = Some(5251)).fault().is_some());
        assert_eq!(judge("order", 8, |row| row.propagations = Some(44)), Verdict::Same);
        assert!(judge("order", 8, |row| row.propagations = Some(45)).fault().is_some());
    }

    #[test]
    fn another_search_must_still_find_the_answer() {
        let other_path = |row: &mut Row| (row.threads, row.solutions) = (Some(2), Some(3));
        assert_eq!(judge("golomb", 8, other_path), Verdict::SameAnswer);
        assert!(matches!(judge("perfect", 21, other_path), Verdict::WrongAnswer(_)));
        let worse = |row: &mut Row| (row.search, row.objective) = ("impact".into(), Some(35.0));
        assert!(matches!(judge("golomb", 8, worse), Verdict::WrongAnswer(_)));
    }

    #[test]
    fn other_instances_are_not_compared() {
        assert_eq!(judge("ppp", 9, |row| row.instance = Some(2)), Verdict::NotCompared);
        assert_eq!(judge("slab", 111, |row| row.data = "mine".into()), Verdict::NotCompared);
    }
}
