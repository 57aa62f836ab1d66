//! Which counts of instructions can be trusted.

use crate::report::cells::{Cell, Metric};

const HARDWARE: Counter = ("hardware counters", |row| Some(row.exact_instructions()? as f64));
const CACHEGRIND: Counter = ("cachegrind", |row| Some(row.simulated_instructions? as f64));

/// The most that a working counter varies between runs of one program.
const SPREAD: f64 = 1.005;

/// A name and its counts. Counts of two kinds cannot be compared.
pub type Counter = (&'static str, Metric);

/// Whether the hardware counted every run whole, and alike. A counter that shares its register, or
/// that only some cores have, gives an estimate that is off by more than the gate allows.
pub fn are_counted_exactly(cell: &Cell) -> bool {
    let counts = cell.values(HARDWARE.1);
    let is_steady = cell.summary(HARDWARE.1).is_none_or(|all| all.max <= all.min * SPREAD);
    counts.len() == cell.timed().count() && (is_steady || cell.threads.unwrap_or(1) > 1)
}

/// The best counter that both cells have.
pub fn counter(cells: [&Cell; 2]) -> Option<Counter> {
    let is_exact = cells.into_iter().all(are_counted_exactly);
    let order = if is_exact { [HARDWARE, CACHEGRIND] } else { [CACHEGRIND, HARDWARE] };
    order.into_iter().find(|(_, count)| cells.iter().all(|cell| !cell.values(count).is_empty()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measure::counters::tests::play;
    use crate::results::{Mode, Row, Status};

    /// Whether the gate needs cachegrind, and whose counts it then takes, on a machine whose two
    /// runs each read a count and the time out of 1000 for which it was counted.
    fn choice(readings: [Option<(u64, u64)>; 2]) -> (bool, &'static str) {
        let solved = Row { status: Status::Solved, ..Row::default() };
        let mut rows = Vec::from_iter(readings.map(|reading| {
            let mut row = solved.clone();
            play(|_| reading).record(&mut row);
            row
        }));
        let is_needed = !are_counted_exactly(&Cell::all(&rows)[0]);
        rows.push(Row { mode: Mode::Simulated, simulated_instructions: Some(9), ..solved });
        let cell = &Cell::all(&rows)[0];
        (is_needed, counter([cell, cell]).unwrap().0)
    }

    #[test]
    fn only_whole_and_steady_counts_spare_the_simulation() {
        let whole = Some((1_000_000, 1000));
        assert_eq!(choice([whole, Some((1_000_040, 1000))]), (false, "hardware counters"));
        for (machine, readings) in [
            ("with no counters", [None; 2]),
            ("whose counters read 0", [Some((0, 1000)); 2]),
            ("that never schedules them", [Some((0, 0)); 2]),
            ("that multiplexes them", [Some((500_000, 500)); 2]),
            ("that moves one run to a core without them", [whole, Some((999_000, 999))]),
            ("that is noisy and does not say so", [whole, Some((1_020_000, 1000))]),
        ] {
            assert_eq!(choice(readings), (true, "cachegrind"), "a machine {machine}");
        }
    }
}
