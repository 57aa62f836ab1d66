//! Many look-ups in one large array of constants, as `distance[x[i], x[i + 1]]` makes.
//!
//! An `element` holds a copy of its array, so the model would be quadratic in the file. A table of
//! index and value prunes the same, and its rows are shared.

use microcp::model::{Tuples, table};
use rustc_hash::FxHashMap;

use super::bounds;
use super::call::Call;
use super::target::Target;
use crate::error::Result;
use crate::program::{Program, Span, Value};

/// The most entries that the copies of one array may add to a model.
const MOST_COPIED: usize = 1 << 22;

/// The arrays that are too much to copy, each with its table once it is made.
pub struct Lookups(FxHashMap<Span, Option<Tuples>>);

fn is_lookup(name: &str) -> bool {
    matches!(name, "array_int_element" | "array_var_int_element")
}

impl Lookups {
    pub fn of(program: &Program) -> Lookups {
        let mut copied = FxHashMap::<Span, usize>::default();
        for call in program.constraints.iter().filter(|call| is_lookup(program.name(call.name))) {
            if let [Value::Var(index), Value::Array(span), _] = *program.array(call.args) {
                let ((min, max), len) = (bounds(program, index), program.array(span).len() as i64);
                *copied.entry(span).or_default() += (max.min(len) - min.max(1) + 1).max(0) as usize;
            }
        }
        let large = copied.into_iter().filter(|&(span, copied)| {
            let array = program.array(span);
            copied > MOST_COPIED + array.len() && array.iter().all(|x| matches!(x, Value::Int(_)))
        });
        Lookups(large.map(|(span, _)| (span, None)).collect())
    }

    /// Tells whether the constraint is a look-up in one of them.
    pub fn add(&mut self, call: &Call, target: &mut Target) -> Result<bool> {
        let known = match call.args {
            [_, Value::Array(span), _] if is_lookup(call.name()) => self.0.get_mut(span),
            _ => None,
        };
        let tuples = match known {
            None => return Ok(false),
            Some(Some(tuples)) => tuples,
            Some(unmade) => {
                let rows = (1..).zip(call.constants(1)?).map(|(index, value)| [index, value]);
                unmade.insert(Tuples::new(2, rows).expect("each row has two values"))
            }
        };
        target.add(table([call.int(0)?, call.int(2)?], tuples));
        Ok(true)
    }
}
