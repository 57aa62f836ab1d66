//! Black-box search (§4.3): a magic square of order 5, by each search.

use microcp::model::{Model, ModelError, all_different, sum};
use microcp::search::{BlackBox, Options, Restarts, Solver};

const N: usize = 5;
const TOTAL: i64 = (N * (N * N + 1) / 2) as i64;

/// The cells of each row, column and diagonal.
fn lines() -> impl Iterator<Item = [usize; N]> {
    let rows = (0..N).map(|row| (row * N, 1));
    let columns = (0..N).map(|column| (column, N));
    let lines = rows.chain(columns).chain([(0, N + 1), (N - 1, N - 1)]);
    lines.map(|(start, step)| std::array::from_fn(|k| start + k * step))
}

fn main() -> Result<(), ModelError> {
    let mut model = Model::new();
    let cells = model.int_vars(N * N, 1..=(N * N) as i64);
    model.add(all_different(&cells));
    for line in lines() {
        model.add(sum(line.map(|cell| cells[cell])).eq(TOTAL));
    }

    let options = Options::first_solution().restarts(Restarts::Geometric(100, 1.5));
    for search in
        [BlackBox::FirstFail, BlackBox::WeightedDegree, BlackBox::Impact, BlackBox::Activity]
    {
        let mut solver = Solver::new(model.clone())?;
        let goal = search.goal(&mut solver, &cells, 1);
        let summary = solver.solve(&goal, &options, |_| {});
        let square = summary.solution.expect("there is a square").values(&cells);
        assert!(lines().all(|line| line.iter().map(|&cell| square[cell]).sum::<i64>() == TOTAL));
        println!("{search:?}: {} failures\n  {square:?}", summary.statistics.failures);
    }
    Ok(())
}
