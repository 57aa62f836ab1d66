//! Holding a SAT solver's model against its DIMACS file.

use std::collections::HashSet;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use anyhow::{Context, Result};

use super::Finding;
use crate::files::unreadable;

pub fn check(path: &Path, literals: &HashSet<i64>) -> Result<Finding> {
    let both = literals.iter().filter(|&&literal| literal > 0 && literals.contains(&-literal));
    if let Some(variable) = both.min() {
        return Ok(Finding::Wrong(format!("variable {variable} is both true and false")));
    }
    let file = BufReader::new(File::open(path).with_context(|| unreadable(path))?);
    let (mut clause, mut holds, mut is_open) = (1, false, false);
    let falsified = |clause| Ok(Finding::Wrong(format!("clause {clause} is false")));
    let mut has_header = false;
    'file: for lines in file.split(b'\n') {
        for line in String::from_utf8_lossy(&lines?).split('\r') {
            let line = line.trim_start_matches('\u{feff}').trim();
            match line.chars().next() {
                None | Some('c') => continue,
                // SATLIB's files end like this.
                Some('%' | '\x1a') => break 'file,
                Some('p') if line.split_whitespace().nth(1) == Some("cnf") => has_header = true,
                _ => {
                    for word in line.split_whitespace() {
                        match word.parse() {
                            Ok(0) if !holds => return falsified(clause),
                            Ok(0) => (clause, holds, is_open) = (clause + 1, false, false),
                            Ok(l) => (holds, is_open) = (holds || literals.contains(&l), true),
                            Err(_) => {
                                return Ok(Finding::Unknown("the file is not plain CNF".into()));
                            }
                        }
                    }
                }
            }
        }
    }
    match (is_open && !holds, has_header || clause > 1) {
        (true, _) => falsified(clause),
        (_, true) => Ok(Finding::Right),
        _ => Ok(Finding::Unknown("the file has no clauses".into())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_file_that_was_read_whole_accepts_a_model() {
        let file = tempfile::NamedTempFile::new().unwrap();
        for (text, expected) in [
            ("p cnf 2 2\n1 0 -1\n2 0\n%\n0\n", "Right"),
            ("\u{feff}c a\rp cnf 2 2\r1 0\r-1 -2 0\r", "Wrong(\"clause 2 is false\")"),
            ("1 0\n-2", "Wrong(\"clause 2 is false\")"),
            ("p cnf 2 1\nx1 2 0\n", "Unknown"),
            ("", "Unknown"),
        ] {
            std::fs::write(&file, text).unwrap();
            let finding = format!("{:?}", check(file.path(), &[1, 2].into()).unwrap());
            assert!(finding.starts_with(expected), "{text}: {finding}");
        }
    }
}
