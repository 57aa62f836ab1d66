//! Holding a SAT or MaxSAT solver's model against its DIMACS file.

use std::collections::HashSet;
use std::io::{self, BufRead};
use std::path::Path;

use super::Finding;
use crate::compression;
use crate::files::is_of_kind;
use crate::results::Number;

/// The words of the `v` lines of one model. They are literals, or bits with one for each variable,
/// and a few can be read both ways.
pub struct Model {
    literals: Option<HashSet<i64>>,
    bits: Option<Vec<u8>>,
    /// Whether a 0 has closed the literals.
    has_ended: bool,
}

/// What a model makes of a file.
#[derive(Debug, Default)]
pub struct Evaluation {
    /// Why it is no solution.
    fault: Option<String>,
    /// The weight of the soft clauses that it leaves false.
    pub cost: i128,
    /// The highest variable of the clauses, and whether the model may have been cut short.
    variables: u64,
    is_partial: bool,
}

impl Model {
    pub fn new() -> Self {
        Self { literals: Some(HashSet::new()), bits: Some(Vec::new()), has_ended: false }
    }

    pub fn add(&mut self, line: &str) {
        for word in line.split_whitespace() {
            let are_bits = word.bytes().all(|byte| matches!(byte, b'0' | b'1'));
            self.bits = self.bits.take().filter(|_| are_bits);
            self.bits.iter_mut().for_each(|bits| bits.extend(word.bytes()));
            // Solvers that also read pseudo-Boolean files write `-x3`.
            let literal = word.parse::<i64>().or_else(|_| word.replacen('x', "", 1).parse());
            match (literal, &mut self.literals) {
                (Ok(literal), Some(literals)) => {
                    if std::mem::replace(&mut self.has_ended, literal == 0) {
                        literals.clear();
                    }
                    literals.extend((literal != 0).then_some(literal));
                }
                _ => self.literals = None,
            }
        }
    }

    /// In the reading that suits the `claimed` cost best. All clauses of a plain CNF file are soft if
    /// it `is_maxsat`. The error says why there is no telling.
    pub fn evaluate(
        &self,
        path: &Path,
        is_maxsat: bool,
        claimed: Option<Number>,
    ) -> Result<Evaluation, String> {
        let read = |holds: &dyn Fn(i64) -> bool| {
            evaluate(path, is_maxsat, holds).map_err(|error| format!("the file: {error}"))
        };
        let mut readings = Vec::new();
        if let Some(bits) = &self.bits {
            let bit = |literal: i64| bits.get(literal.unsigned_abs() as usize - 1);
            let own =
                read(&|literal| bit(literal) == Some(&[b'0', b'1'][usize::from(literal > 0)]))?;
            readings.push(Evaluation { is_partial: (bits.len() as u64) < own.variables, ..own });
        }
        if let Some(literals) = &self.literals {
            let own = read(&|literal| literals.contains(&literal))?;
            let both = literals.iter().filter(|&&l| l > 0 && literals.contains(&-l)).min();
            let both = both.map(|variable| format!("variable {variable} is both true and false"));
            let is_partial = !self.has_ended && (literals.len() as u64) < own.variables;
            readings.push(Evaluation { fault: both.or(own.fault), is_partial, ..own });
        }
        let is_unclaimed =
            |own: &Evaluation| claimed.is_some_and(|c| c != Number::Integer(own.cost));
        let best =
            readings.into_iter().min_by_key(|r| (r.fault.is_some(), is_unclaimed(r), r.is_partial));
        best.ok_or("the `v` lines hold neither literals nor bits".into())
    }
}

impl Evaluation {
    /// A model that lacks some variables is not held against a solver that `was_stopped`.
    pub(super) fn finding(&self, fault: Option<String>, was_stopped: bool) -> Finding {
        match self.fault.clone().or(fault) {
            None => Finding::Right,
            Some(_) if self.is_partial && was_stopped => {
                Finding::Unknown("the solver was stopped while it printed its model".into())
            }
            Some(fault) => Finding::Wrong(fault),
        }
    }

    pub fn is_feasible(&self) -> bool {
        self.fault.is_none()
    }
}

/// The clause that is being read.
struct Clause {
    /// `None` if it is hard.
    weight: Option<u64>,
    holds: bool,
}

/// Reads CNF, and both forms of weighted CNF: with a header and a top weight, or with `h` for a
/// hard clause.
fn evaluate(path: &Path, is_maxsat: bool, holds: &dyn Fn(i64) -> bool) -> io::Result<Evaluation> {
    let foreign = || io::Error::other("it is not plain CNF or weighted CNF");
    let (mut is_weighted, mut top, mut has_header) = (is_of_kind(path, &["wcnf"]), None, false);
    let (mut all, mut open, mut count) = (Evaluation::default(), None::<Clause>, 0);
    let mut close = |clause: Clause, all: &mut Evaluation| {
        count += 1;
        match clause.weight {
            _ if clause.holds => {}
            Some(weight) => all.cost += i128::from(weight),
            None => drop(all.fault.get_or_insert_with(|| format!("clause {count} is false"))),
        }
    };
    'file: for lines in compression::open(path)?.split(b'\n') {
        for line in String::from_utf8_lossy(&lines?).split('\r') {
            let line = line.trim_start_matches('\u{feff}').trim();
            let mut words = line.split_ascii_whitespace();
            match line.chars().next() {
                None | Some('c') => continue,
                // SATLIB's files end like this.
                Some('%' | '\x1a') => break 'file,
                Some('p') => {
                    let form = words.nth(1).filter(|form| ["cnf", "wcnf"].contains(form));
                    (is_weighted, has_header) = (form.ok_or_else(foreign)? == "wcnf", true);
                    top = words.nth(2).and_then(|top| top.parse::<u64>().ok());
                    continue;
                }
                _ => {}
            }
            for word in words {
                if is_weighted && open.is_none() {
                    let weight = (word != "h").then(|| word.parse().map_err(|_| foreign()));
                    let weight = weight.transpose()?.filter(|&w| top.is_none_or(|top| w < top));
                    open = Some(Clause { weight, holds: false });
                    continue;
                }
                let clause =
                    open.take().unwrap_or(Clause { weight: is_maxsat.then_some(1), holds: false });
                match word.parse::<i64>().map_err(|_| foreign())? {
                    0 => close(clause, &mut all),
                    literal => {
                        all.variables = all.variables.max(literal.unsigned_abs());
                        open = Some(Clause { holds: clause.holds || holds(literal), ..clause });
                    }
                }
            }
        }
    }
    open.into_iter().for_each(|clause| close(clause, &mut all));
    if has_header || count > 0 { Ok(all) } else { Err(io::Error::other("it has no clauses")) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_file_that_was_read_whole_accepts_a_model() {
        for (suffix, text, expected) in [
            (".cnf", "p cnf 2 2\n1 0 -1\n2 0\n%\n0\n", "None 0"),
            (".cnf", "\u{feff}c a\rp cnf 2 2\r1 0\r-1 -2 0\r", "Some(\"clause 2 is false\") 0"),
            (".cnf", "1 0\n-2", "Some(\"clause 2 is false\") 0"),
            (".cnf", "p cnf 2 1\nx1 2 0\n", "the file: it is not plain"),
            (".cnf", "", "the file: it has no clauses"),
            (".wcnf", "h 1 0\n9223372036854775807 -1 0\n2 -2 0\n", "None 9223372036854775809"),
            (".wcnf", "3 1 0\nh -1 -2 0\n", "Some(\"clause 2 is false\") 0"),
            (".wcnf", "p wcnf 2 2 9\n8 -1 0\n9 -2 0\n", "Some(\"clause 2 is false\") 8"),
            (".dimacs", "p wcnf 2 2\n8 -1 0\n9 -2 0\n", "None 17"),
        ] {
            let file = tempfile::NamedTempFile::with_suffix(suffix).unwrap();
            std::fs::write(&file, text).unwrap();
            let mut model = Model::new();
            model.add("1 2 0");
            let found = model.evaluate(file.path(), false, None);
            let found = found.map_or_else(|why| why, |e| format!("{:?} {}", e.fault, e.cost));
            assert!(found.starts_with(expected), "{text}: {found}");
        }
    }
}
