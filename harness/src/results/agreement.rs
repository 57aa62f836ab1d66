//! Answers that cannot both be right.

use std::collections::BTreeMap;

use super::{Row, Status};

/// Two finished runs of one problem that contradict each other.
pub struct Contradiction<'a>(pub &'a Row, pub &'a Row);

/// For each problem, the first answer against each solver that contradicts it.
pub fn contradictions<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Vec<Contradiction<'a>> {
    let mut problems = BTreeMap::<_, Vec<&Row>>::new();
    for row in rows.into_iter().filter(|row| row.status.finished()) {
        let key = (&row.benchmark, row.size, &row.data, row.instance);
        problems.entry(key).or_default().push(row);
    }
    let mut found = Vec::new();
    for rows in problems.values() {
        let mut rivals = BTreeMap::new();
        for &row in rows.iter().filter(|row| differ(rows[0], row)) {
            rivals.entry(&row.solver).or_insert(row);
        }
        found.extend(rivals.into_values().map(|row| Contradiction(rows[0], row)));
    }
    found
}

fn differ(a: &Row, b: &Row) -> bool {
    match (a.status, b.status, a.objective.zip(b.objective)) {
        // Solvers of float models stop within a tolerance.
        (Status::Optimal, Status::Optimal, Some((x, y)))
            if x.fract() != 0.0 || y.fract() != 0.0 =>
        {
            (x - y).abs() > 1e-6 * x.abs().max(y.abs())
        }
        (Status::Optimal, Status::Optimal, Some((x, y))) => x != y,
        (a, b, _) => (a == Status::Unsatisfiable) != (b == Status::Unsatisfiable),
    }
}

impl Contradiction<'_> {
    pub fn solvers(&self) -> String {
        format!("{} or {}", self.0.solver, self.1.solver)
    }

    pub fn claims(&self) -> String {
        let claim = |row: &Row| match row.objective {
            Some(objective) => format!("{} says {}, {objective}", row.solver, row.status),
            None => format!("{} says {}", row.solver, row.status),
        };
        format!("{}; {}", claim(self.0), claim(self.1))
    }
}
