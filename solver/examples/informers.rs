//! Informers (§3.4): watch a search from its own thread, and from another.

use std::cell::Cell;
use std::rc::Rc;
use std::thread;
use std::time::Duration;

use microcp::kernel::deliver;
use microcp::model::{Model, ModelError, all_different};
use microcp::search::{Options, Solution, Solver, label};

fn main() -> Result<(), ModelError> {
    let mut model = Model::new();
    let queens = model.int_vars(6, 0..=5);
    for slope in [-1, 0, 1] {
        model.add(all_different((0..).zip(&queens).map(|(column, row)| row + slope * column)));
    }
    let mut solver = Solver::new(model)?;

    // A subscription lasts as long as its handle.
    let failures = Rc::new(Cell::new(0));
    let _counting = solver.informers().failed.whenever({
        let failures = failures.clone();
        move |_| failures.set(failures.get() + 1)
    });

    // Another thread's closure runs in that thread, when it calls `deliver`.
    let (solved, rows) = (solver.informers().solved.clone(), queens.clone());
    let (ready, is_ready) = std::sync::mpsc::channel();
    let viewer = thread::spawn(move || {
        let first = Rc::new(Cell::new(None));
        let _viewing = solved.once({
            let first = first.clone();
            move |solution: Solution| first.set(Some(solution.values(&rows)))
        });
        ready.send(()).expect("the main thread waits for this");
        loop {
            deliver();
            match first.take() {
                Some(rows) => return rows,
                None => thread::sleep(Duration::from_millis(1)),
            }
        }
    });
    is_ready.recv().expect("the viewer subscribes");

    let summary = solver.solve(&label(&queens), &Options::new(), |_| {});
    let first = viewer.join().expect("the viewer does not panic");
    println!("{} decisions failed; the other thread saw {first:?} first", failures.get());
    assert_eq!(failures.get(), summary.statistics.failures);
    assert_eq!(first, [1, 3, 5, 0, 2, 4]);
    Ok(())
}
