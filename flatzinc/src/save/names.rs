//! An identifier for each variable of a model.

use std::collections::BTreeMap;
use std::fmt::Write as _;

use microcp::model::flat::{FlatModel, Variable};
use rustc_hash::FxHashMap;

const KEYWORDS: [&str; 17] = [
    "array",
    "bool",
    "constraint",
    "false",
    "float",
    "infinity",
    "int",
    "maximize",
    "minimize",
    "of",
    "par",
    "predicate",
    "satisfy",
    "set",
    "solve",
    "true",
    "var",
];

pub struct Names {
    pub variables: Vec<String>,
    pub is_in_array: Vec<bool>,
    /// The declarations of the arrays.
    pub arrays: String,
}

/// Whether it is an identifier, and none that the writer might make up.
fn is_free(name: &str) -> bool {
    let is_numbered = name.strip_prefix('v').is_some_and(|rest| rest.starts_with(char::is_numeric));
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
        && !(is_numbered || name.starts_with("X_INTRODUCED_") || KEYWORDS.contains(&name))
}

/// The `x` and the 2 of `x[2]`.
fn subscript(name: &str) -> Option<(&str, i64)> {
    let (array, index) = name.strip_suffix(']')?.split_once('[')?;
    Some((array, index.parse::<i32>().ok()?.into()))
}

impl Names {
    pub fn of(model: &FlatModel, all: &[Variable]) -> Names {
        let given = Vec::from_iter(all.iter().map(|variable| model.names().variable(variable.var)));
        let (mut uses, mut members) = (FxHashMap::default(), BTreeMap::<_, Vec<_>>::new());
        for (index, name) in given.iter().enumerate().filter_map(|(at, name)| Some((at, (*name)?)))
        {
            *uses.entry(name).or_insert(0) += 1;
            if let Some((array, position)) = subscript(name) {
                members.entry(array).or_default().push((position, index));
            }
        }
        let identifier = |(index, name): (usize, &Option<&str>)| match *name {
            None => format!("v{index}"),
            Some(name) if is_free(name) && uses[name] == 1 => name.to_owned(),
            Some(name) => {
                let words = name.split(|letter: char| !letter.is_ascii_alphanumeric());
                let words = words.filter(|word| !word.is_empty());
                words.fold(format!("v{index}"), |start, word| start + "_" + word)
            }
        };
        let variables = Vec::from_iter(given.iter().enumerate().map(identifier));

        let (mut is_in_array, mut arrays) = (vec![false; all.len()], String::new());
        for (array, mut members) in members {
            members.sort_unstable();
            let is_whole = members.windows(2).all(|pair| pair[0].0 + 1 == pair[1].0);
            if is_whole && is_free(array) && !uses.contains_key(array) {
                members.iter().for_each(|member| is_in_array[member.1] = true);
                let (len, first) = (members.len(), members[0].0);
                let shape = format!("output_array([{first}..{}])", members[len - 1].0);
                let list = Vec::from_iter(members.iter().map(|it| &*variables[it.1])).join(",");
                let _ =
                    writeln!(arrays, "array [1..{len}] of var int: {array} :: {shape} = [{list}];");
            }
        }
        Names { variables, is_in_array, arrays }
    }
}
