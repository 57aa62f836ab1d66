//! What can be told from a model's text, with no driver to wait for.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::files::read_lossy;
use crate::results::Sense;

/// A model, with the files that it includes.
#[derive(Default)]
pub struct Source {
    /// Those that are not of a library, however deep.
    pub includes: Vec<PathBuf>,
    /// `None` if there is no solve item.
    pub sense: Option<Sense>,
    /// The parameters that data must give.
    pub parameters: Vec<String>,
}

impl Source {
    pub fn read(model: &Path) -> Result<Self> {
        let (mut source, mut assigned) = (Self::default(), Vec::new());
        let (mut files, mut next) = (vec![model.to_owned()], 0);
        while let Some(file) = files.get(next).cloned() {
            for item in items(&read_lossy(&file)?) {
                let words = Vec::from_iter(words(&item));
                match words[..] {
                    ["include", ..] => {
                        let name = item.split('"').nth(1).unwrap_or_default();
                        let places = [&file, model].map(|beside| beside.with_file_name(name));
                        let found = places.iter().flat_map(|path| path.canonicalize()).next();
                        let found = found.filter(|path| path.is_file() && !files.contains(path));
                        files.extend(found);
                    }
                    ["solve", ..] => {
                        let mut senses = words.iter().map(|word| sense_of(word));
                        source.sense =
                            senses.find(|&sense| sense != Sense::Sat).or(Some(Sense::Sat));
                    }
                    _ => match item.split_once('=') {
                        Some((name, _)) => assigned.push(name.trim().to_owned()),
                        None => source.parameters.extend(parameter(&item, &words)),
                    },
                }
            }
            next += 1;
        }
        source.parameters.retain(|name| !assigned.contains(name));
        source.includes = files.split_off(1);
        Ok(source)
    }
}

pub fn sense_of(word: &str) -> Sense {
    match word {
        "minimize" => Sense::Min,
        "maximize" => Sense::Max,
        _ => Sense::Sat,
    }
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The functions of the standard library that give random numbers.
const RANDOM: &str = "bernoulli binomial cauchy chisquared discrete_distribution exponential \
    fdistribution gamma lognormal normal poisson tdistribution uniform weibull";

/// Where a model draws random numbers.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Draws {
    Parameters,
    Elsewhere,
}

pub fn draws(text: &str) -> Option<Draws> {
    let is_random = |name: &str| RANDOM.split(' ').any(|random| random == name);
    let place = |item: &String| {
        let mut called = item.rsplit('(').skip(1).map(|before| {
            before.trim_end().rsplit(|c: char| !c.is_alphanumeric() && c != '_').next()
        });
        let others = ["var", "constraint", "predicate", "function", "test", "solve"];
        called.any(|name| name.is_some_and(is_random)).then(|| {
            if words(item).any(|word| others.contains(&word)) {
                Draws::Elsewhere
            } else {
                Draws::Parameters
            }
        })
    };
    items(text).iter().filter_map(place).max()
}

/// The name that an item with no value declares, unless it can do without one.
fn parameter(item: &str, words: &[&str]) -> Option<String> {
    const OTHERS: [&str; 8] =
        ["var", "opt", "constraint", "predicate", "function", "test", "annotation", "output"];
    let declaration = item.split("::").next()?;
    let name = match words {
        ["enum", name, ..] => name,
        _ if words.iter().any(|word| OTHERS.contains(word)) => return None,
        _ => self::words(declaration.rsplit_once(':')?.1).next()?,
    };
    Some(name.to_owned())
}

/// The text between the semicolons that end items, less comments.
pub fn items(text: &str) -> Vec<String> {
    let (mut items, mut item, mut depth, mut rest) = (Vec::new(), String::new(), 0, text);
    while let Some(c) = rest.chars().next() {
        let until = |end: &str| rest[1..].find(end).map_or(rest.len(), |at| at + 1 + end.len());
        let (length, is_comment) = match c {
            '%' => (until("\n"), true),
            '/' if rest.starts_with("/*") => (until("*/"), true),
            '"' => (string_length(rest), false),
            _ => (c.len_utf8(), false),
        };
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        match c {
            ';' if depth <= 0 => items.push(std::mem::take(&mut item)),
            _ => item += if is_comment { " " } else { &rest[..length] },
        }
        rest = &rest[length..];
    }
    items.push(item);
    items.retain(|item| !item.trim().is_empty());
    items
}

/// Of the string that `text` starts with. None goes past its line.
fn string_length(text: &str) -> usize {
    let mut is_escaped = true;
    let end = text.find(|c| {
        let ends = c == '\n' || c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        ends
    });
    end.map_or(text.len(), |at| at + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn includes_parameters_and_the_goal_are_found() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().canonicalize().unwrap().join(name);
        let model = r#"include "globals.mzn"; include "b é.mzn"; % include "c.mzn";
            int: n; enum E; int: m; m = 2; array[1..n] of set of int: s :: note; var E: x; /* int: k; */
            constraint let { int: a; } in true; output ["\";int: z;"];"#;
        std::fs::write(path("a.mzn"), model).unwrap();
        std::fs::write(path("b é.mzn"), "include \"a.mzn\"; solve maximize x").unwrap();
        std::fs::write(path("c.mzn"), "").unwrap();
        let source = Source::read(&path("a.mzn")).unwrap();
        assert_eq!((source.includes, source.sense), (vec![path("b é.mzn")], Some(Sense::Max)));
        assert_eq!(source.parameters, ["n", "E", "s"]);
    }
}
