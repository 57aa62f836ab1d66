//! Answers that cannot both be right.

use std::cmp::Ordering;
use std::collections::{BTreeMap, HashMap};

use super::{ProblemKey, Row, Sense, Status};

/// The solver's name in the rows that stand for best known values.
pub const BEST_KNOWN: &str = "best known";

/// Two runs of one problem that contradict each other.
pub struct Contradiction<'a>(pub &'a Row, pub &'a Row);

/// For each problem, the first contradiction of each solver that has one.
pub fn contradictions<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Vec<Contradiction<'a>> {
    let mut problems = BTreeMap::<_, Vec<&Row>>::new();
    for row in rows.into_iter().filter(|row| says_something(row)) {
        problems.entry(row.problem_key()).or_default().push(row);
    }
    let mut found = Vec::new();
    for rows in problems.values() {
        // Whatever is at odds with any proof is at odds with the first, or with the tightest bound.
        let proof = rows.iter().find(|row| is_proof(row));
        let bounded = rows.iter().filter(|row| row.bound.is_some());
        let tightest = bounded.reduce(|a, b| if has_tighter_bound(b, a) { b } else { a });
        let mut rivals = BTreeMap::new();
        for &claim in proof.into_iter().chain(tightest) {
            for &row in rows.iter().filter(|row| differ(claim, row)) {
                rivals.entry(&row.solver).or_insert(Contradiction(claim, row));
            }
        }
        found.extend(rivals.into_values());
    }
    found
}

/// Gives the runs of each problem one sense. Then makes `wrong` each run that a checked solution or
/// one of the `known` values refutes, and tells each the answer that remains.
pub(super) fn cross_check(rows: &mut [Row], known: &mut [Row]) {
    let mut problems = HashMap::<ProblemKey, Vec<usize>>::new();
    for (index, row) in known.iter().chain(&*rows).enumerate() {
        problems.entry(row.problem_key()).or_default().push(index);
    }
    let problems = Vec::from_iter(problems.into_values());
    let mut all: Vec<Option<&mut Row>> = known.iter_mut().chain(rows).map(Some).collect();
    for indices in problems {
        let mut rows = Vec::from_iter(indices.into_iter().filter_map(|index| all[index].take()));
        share_sense(&mut rows);
        refute(&mut rows);
        describe(&mut rows);
    }
}

fn share_sense(rows: &mut [&mut Row]) {
    let has = |sense| rows.iter().any(|row| row.sense == Some(sense));
    // A solver that names no direction is taken to minimise, so `max` is the better informed. And a
    // model that its compiler refutes loses its objective.
    let direction = [Sense::Max, Sense::Min].into_iter().find(|&sense| has(sense));
    let usual = [Sense::Sat, Sense::All].into_iter().find(|&sense| has(sense));
    for row in rows {
        row.sense = direction.or(row.sense).or(usual);
    }
}

/// Gives the problem its answer and, in results that have none, its family.
fn describe(rows: &mut [&mut Row]) {
    let is_unsatisfiable = rows.iter().any(|row| row.status == Status::Unsatisfiable);
    let answer = match (rows.iter().any(|row| satisfies(row)), is_unsatisfiable) {
        (true, false) => "sat",
        (false, true) => "unsat",
        _ => "unknown",
    };
    for row in rows {
        row.answer = answer;
        if row.family.is_empty() {
            let folder = row.benchmark.rsplit_once('/').filter(|_| row.data.is_empty());
            row.family = folder.map_or(&*row.benchmark, |(folder, _)| folder).into();
        }
    }
}

fn refute(rows: &mut [&mut Row]) {
    let is_known = |row: &Row| row.solver == BEST_KNOWN;
    let checked = rows.iter().map(|row| &**row).filter(|row| row.is_checked());
    let best = checked.reduce(|best, row| if beats(row, best) { row } else { best }).cloned();
    let known = Vec::from_iter(rows.iter().filter(|row| is_known(row)).map(|row| (**row).clone()));
    for row in rows.iter_mut().filter(|row| says_something(row) && !is_known(row)) {
        let by_solution = best.iter().filter(|best| refutes(best, row));
        if let Some(witness) = by_solution.chain(known.iter().filter(|k| differ(k, row))).next() {
            row.message = Contradiction(witness, row).claims();
            row.status = Status::Wrong;
        }
    }
}

fn says_something(row: &Row) -> bool {
    let is_cut_short = matches!(row.status, Status::Timeout | Status::OutOfMemory);
    row.status.finished() || row.has_solution() || is_cut_short && row.bound.is_some()
}

/// A MaxSAT solution that leaves clauses false does not show that they can all hold.
fn satisfies(row: &Row) -> bool {
    row.has_solution() && row.statistics.get(Row::FALSE_CLAUSES).is_none_or(|count| count == "0")
}

/// Whether the run claims that there is no better solution, or no other.
fn is_proof(row: &Row) -> bool {
    matches!(row.status, Status::Optimal | Status::Unsatisfiable) || count(row).is_some()
}

/// The number of solutions, if the run claims to have found them all.
fn count(row: &Row) -> Option<u64> {
    row.solutions.filter(|_| row.status == Status::Solved && row.enumerates())
}

fn differ(a: &Row, b: &Row) -> bool {
    refutes(a, b) || refutes(b, a) || have_other_solutions(a, b)
}

/// Whether the solutions of `witness` show that a proof of `claim` is false.
fn refutes(witness: &Row, claim: &Row) -> bool {
    let refutes_status = match claim.status {
        Status::Unsatisfiable => satisfies(witness),
        Status::Optimal if witness.status == Status::Optimal && claim.direction().is_none() => {
            witness.compare_objective(claim).is_some_and(Ordering::is_ne)
        }
        Status::Optimal => beats(witness, claim),
        _ => witness.enumerates() && count(claim).is_some_and(|all| witness.solutions > Some(all)),
    };
    witness.has_solution() && refutes_status || passes_bound(witness, claim)
}

/// Whether `a` has the better objective or, with none, more solutions.
fn beats(a: &Row, b: &Row) -> bool {
    match a.compare_objective(b) {
        Some(order) => Some(order) == better(a, b),
        None => a.enumerates() && a.solutions > b.solutions,
    }
}

/// Whether `witness` has a solution that the bound of `claim` rules out.
fn passes_bound(witness: &Row, claim: &Row) -> bool {
    let pair = witness.exact_objective().zip(claim.exact_bound());
    let order = pair.and_then(|(found, bound)| witness.compare(found, claim, bound));
    witness.has_solution() && order.is_some() && order == better(witness, claim)
}

fn has_tighter_bound(a: &Row, b: &Row) -> bool {
    b.exact_bound().partial_cmp(&a.exact_bound()) == better(a, b)
}

/// How a better objective compares with a worse one.
fn better(a: &Row, b: &Row) -> Option<Ordering> {
    let sense = a.direction().or(b.direction())?;
    Some(if sense == Sense::Max { Ordering::Greater } else { Ordering::Less })
}

/// Hashes read `FORM:HASH`, and only those of one form can be compared.
fn have_other_solutions(a: &Row, b: &Row) -> bool {
    let hashes = a.solutions_hash.rsplit_once(':').zip(b.solutions_hash.rsplit_once(':'));
    count(a).is_some()
        && count(b).is_some()
        && hashes.is_some_and(|(a, b)| a.0 == b.0 && a.1 != b.1)
}

impl Contradiction<'_> {
    pub fn solvers(&self) -> String {
        let [a, b] = [self.0, self.1].map(|row| &row.solver);
        if a == b { a.clone() } else { format!("{a} or {b}") }
    }

    pub fn claims(&self) -> String {
        let claim = |row: &Row| {
            let who = &row.solver;
            match (row.status.finished(), row.exact_objective(), row.solutions) {
                (true, Some(objective), _) => format!("{who} says {}, {objective}", row.status),
                (false, Some(objective), _) => format!("{who} has a solution of {objective}"),
                (all, _, Some(count @ 1..)) if row.enumerates() => {
                    format!("{who} finds {}{count} solutions", if all { "" } else { "at least " })
                }
                (true, ..) => format!("{who} says {}", row.status),
                (false, ..) => format!("{who} has a solution"),
            }
        };
        for (witness, bounded) in [(self.0, self.1), (self.1, self.0)] {
            if let Some(bound) = bounded.exact_bound().filter(|_| passes_bound(witness, bounded)) {
                return format!("{}; {} claims a bound of {bound}", claim(witness), bounded.solver);
            }
        }
        let same_count = count(self.0).is_some() && count(self.0) == count(self.1);
        let but = if same_count { ", but not the same ones" } else { "" };
        format!("{}; {}{but}", claim(self.0), claim(self.1))
    }
}

#[cfg(test)]
mod tests {
    use super::Status::*;
    use super::*;

    fn run(solver: &str, status: Status, objective: Option<f64>, sense: Sense) -> Row {
        Row { solver: solver.into(), status, objective, sense: Some(sense), ..Row::default() }
    }

    fn disputes(rows: &[Row]) -> Vec<String> {
        contradictions(rows).iter().map(Contradiction::claims).collect()
    }

    #[test]
    fn a_run_that_did_not_finish_refutes_a_proof() {
        let pair = |sense, found| {
            [run("b", Timeout, Some(found), sense), run("a", Optimal, Some(5.0), sense)]
        };
        assert_eq!(disputes(&pair(Sense::Min, 4.0)), ["a says optimal, 5; b has a solution of 4"]);
        assert_eq!(disputes(&pair(Sense::Max, 6.0)).len(), 1);
        for (sense, found) in [(Sense::Min, 6.0), (Sense::Max, 4.0), (Sense::Min, 4.999_999_9)] {
            assert!(disputes(&pair(sense, found)).is_empty());
        }
        let none = run("a", Unsatisfiable, None, Sense::Min);
        assert_eq!(
            disputes(&[none.clone(), run("b", OutOfMemory, Some(9.0), Sense::Min)]).len(),
            1
        );
        assert!(disputes(&[none, run("b", Timeout, None, Sense::Min)]).is_empty());
    }

    #[test]
    fn a_solution_refutes_a_bound() {
        let bounded = |bound, sense| Row { bound: Some(bound), ..run("b", Timeout, None, sense) };
        for (sense, right, wrong) in [(Sense::Min, 9.0, 15.0), (Sense::Max, 15.0, 9.0)] {
            for status in [Optimal, Timeout] {
                let found = run("a", status, Some(10.0), sense);
                let mut rows = vec![found, bounded(right, sense), bounded(10.000_000_1, sense)];
                assert!(disputes(&rows).is_empty());
                rows.push(bounded(wrong, sense));
                assert!(disputes(&rows)[0].ends_with(&format!("10; b claims a bound of {wrong}")));
                cross_check(&mut rows, &mut [run(BEST_KNOWN, status, Some(10.0), sense)]);
                assert_eq!([rows[1].status, rows[3].status], [Timeout, Wrong]);
            }
        }
    }

    #[test]
    fn complete_enumerations_must_be_equal() {
        let all = |status, count, hash: &str| Row {
            solutions: Some(count),
            solutions_hash: hash.into(),
            ..run("a", status, None, Sense::All)
        };
        for (other, differs) in [
            (all(Solved, 3, "x:1"), false),
            (all(Solved, 2, ""), true),
            (all(Solved, 3, "x:2"), true),
            (all(Solved, 3, "y:2"), false),
            (all(Timeout, 2, ""), false),
            (all(Timeout, 4, ""), true),
            (Row { sense: Some(Sense::Sat), ..all(Solved, 1, "") }, false),
        ] {
            let found = disputes(&[other.clone(), all(Solved, 3, "x:1")]);
            assert_eq!(!found.is_empty(), differs, "{other:?}");
        }
    }

    #[test]
    fn a_checked_solution_or_a_known_value_says_who_is_wrong() {
        let checked = Row { checked: Some(1), ..run("b", Timeout, Some(6.0), Sense::Max) };
        let mut rows = [run("a", Optimal, Some(5.0), Sense::Min), checked];
        cross_check(&mut rows, &mut []);
        assert_eq!(rows.each_ref().map(|row| row.status), [Wrong, Timeout]);

        for (known, status, objective, expected) in [
            (Optimal, Timeout, 4.0, Wrong),
            (Timeout, Timeout, 4.0, Timeout),
            (Timeout, Optimal, 6.0, Wrong),
            (Optimal, Optimal, 5.0, Optimal),
        ] {
            let mut rows = [run("a", status, Some(objective), Sense::Min)];
            cross_check(&mut rows, &mut [run(BEST_KNOWN, known, Some(5.0), Sense::Min)]);
            assert_eq!(rows[0].status, expected);
        }
    }
}
