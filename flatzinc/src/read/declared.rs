//! What each declared name stands for.
//!
//! Most names are the compiler's, which numbers them and uses them in about that order. An array finds
//! those without the cache miss that a hash table takes for each.

use rustc_hash::FxHashMap;

use crate::program::Value;

#[derive(Default)]
pub struct Declared<'a> {
    numbered: Vec<Option<Value>>,
    others: FxHashMap<&'a [u8], Value>,
    count: usize,
}

impl<'a> Declared<'a> {
    pub fn get(&self, name: &[u8]) -> Option<Value> {
        let numbered = number(name).and_then(|number| *self.numbered.get(number)?);
        numbered.or_else(|| self.others.get(name).copied())
    }

    pub fn insert(&mut self, name: &'a [u8], value: Value) {
        self.count += 1;
        // The array must not grow out of proportion to the file.
        match number(name).filter(|&number| number < 4 * self.count + 4096) {
            Some(number) => {
                self.numbered.resize(self.numbered.len().max(number + 1), None);
                self.numbered[number] = Some(value);
            }
            None => drop(self.others.insert(name, value)),
        }
    }
}

/// The `n` of `X_INTRODUCED_n_`. No two names have the same.
pub fn number(name: &[u8]) -> Option<usize> {
    let digits = name.strip_prefix(b"X_INTRODUCED_")?.strip_suffix(b"_")?;
    if matches!(digits, [] | [b'0', _, ..]) || digits.len() > 9 {
        return None;
    }
    let append =
        |n: usize, digit: &u8| digit.is_ascii_digit().then(|| 10 * n + usize::from(digit - b'0'));
    digits.iter().try_fold(0, append)
}

#[test]
fn names_that_look_alike_stay_apart() {
    let names =
        ["7_", "07_", "7", "_", "7a_", "0_", "5000_", "999999999_", "99999999999999999999999_"];
    let later = (100..600).chain([5001]).map(|number| format!("{number}_"));
    let names = names.map(String::from).into_iter().chain(later);
    let names = Vec::from_iter(names.map(|end| format!("X_INTRODUCED_{end}")));
    let mut declared = Declared::default();
    for (index, name) in names.iter().enumerate() {
        assert!(declared.get(name.as_bytes()).is_none(), "{name}");
        declared.insert(name.as_bytes(), Value::Var(index));
    }
    for (index, name) in names.iter().enumerate() {
        assert!(
            matches!(declared.get(name.as_bytes()), Some(Value::Var(var)) if var == index),
            "{name}"
        );
    }
    assert_eq!(declared.numbered.len(), 5002);
}
