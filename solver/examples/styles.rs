//! The styles of propagation (§4.2): what each prunes, and the events that it takes.

use microcp::fd::{BoolVar, IntVar};
use microcp::kernel::{Engine, Fail, Outcome};
use microcp::styles::{
    at_least_watched, element_by_supports, offset_by_closures, offset_by_propagate,
    offset_by_values,
};

type Offset = fn(&mut Engine, IntVar, IntVar, i64) -> Outcome;

fn show(name: &str, cp: &Engine, x: IntVar) -> Vec<i64> {
    let (values, events) = (x.values(cp).collect(), cp.event_counts());
    println!(
        "{name:10} leaves {values:?} after {} closure, {} value and {} trigger events",
        events.closures, events.values, events.triggers
    );
    values
}

/// `x = y + 10`, and `y` loses 0, 1 and 4.
fn offset(name: &str, post: Offset) -> Result<Vec<i64>, Fail> {
    let cp = &mut Engine::new();
    let (x, y) = (IntVar::new(cp, 10..=15)?, IntVar::new(cp, 0..=5)?);
    cp.enforce(|cp| post(cp, x, y, 10))?;
    cp.enforce(|cp| [0, 1, 4].into_iter().try_for_each(|value| y.remove(cp, value)))?;
    Ok(show(name, cp, x))
}

/// Two of a hundred are true, and all but the first two turn out false.
fn watched() -> Outcome {
    let cp = &mut Engine::new();
    let b: Vec<_> = (0..100).map(|_| BoolVar::new(cp)).collect();
    cp.enforce(|cp| at_least_watched(cp, &b, 2))?;
    b[2..].iter().rev().try_for_each(|b| cp.enforce(|cp| b.set(cp, false)))?;
    assert_eq!(show("watched", cp, b[0].into()), [1]);
    assert_eq!(cp.event_counts().propagations(), 1);
    Ok(())
}

/// `z = x[y]`, and `y` loses the only entry that can be 5.
fn element() -> Outcome {
    let cp = &mut Engine::new();
    let x = [IntVar::new(cp, 1..=2)?, IntVar::new(cp, 2..=5)?, IntVar::new(cp, 7..=8)?];
    let (y, z) = (IntVar::new(cp, 0..=2)?, IntVar::new(cp, 0..=9)?);
    cp.enforce(|cp| element_by_supports(cp, &x, y, z))?;
    cp.enforce(|cp| y.remove(cp, 1))?;
    assert_eq!(show("element", cp, z), [1, 2, 7, 8]);
    Ok(())
}

fn main() -> Outcome {
    assert_eq!(offset("closures", offset_by_closures)?, [12, 13, 14, 15]);
    assert_eq!(offset("values", offset_by_values)?, [12, 13, 15]);
    assert_eq!(offset("propagate", offset_by_propagate)?, [12, 13, 15]);
    watched()?;
    element()
}
