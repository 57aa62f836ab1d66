//! What a run has too much of for one row: `trace.csv`, `statistics.csv` and `attributes.csv`.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, anyhow};

use super::sheet::Sheet;
use super::{Improvement, Row, table};
use crate::text;

const LIMIT_MB: u64 = 1024;

/// A file with three columns, of which the first is `run`.
pub struct Details {
    pub name: &'static str,
    columns: [&'static str; 3],
    lines_of: fn(&Row) -> Vec<[String; 2]>,
    add_to: fn(&mut Row, [&str; 2], &mut Option<char>) -> Result<()>,
}

pub const ALL: [Details; 3] = [
    Details {
        name: "trace.csv",
        columns: ["run", "time_ms", "objective"],
        lines_of: |row| {
            let cells = |step: &Improvement| [step.time_ms, step.objective].map(|x| x.to_string());
            row.trace.iter().map(cells).collect()
        },
        add_to: |row, [time, objective], mark| {
            let time_ms = table::decimal("time_ms", time, mark)?.parse()?;
            let objective = table::decimal("objective", objective, mark)?.parse()?;
            row.trace.push(Improvement { time_ms, objective });
            Ok(())
        },
    },
    Details {
        name: "statistics.csv",
        columns: ["run", "name", "value"],
        lines_of: |row| named_lines(&row.statistics),
        add_to: |row, cells, _| add_named(&mut row.statistics, cells),
    },
    Details {
        name: "attributes.csv",
        columns: ["run", "name", "value"],
        lines_of: |row| named_lines(&row.attributes),
        add_to: |row, cells, _| add_named(&mut row.attributes, cells),
    },
];

fn named_lines(values: &BTreeMap<String, String>) -> Vec<[String; 2]> {
    let cell = |text: &String| match text.parse::<f64>() {
        Ok(_) => text.clone(),
        Err(_) => table::text_cell(text),
    };
    values.iter().map(|(name, value)| [name, value].map(cell)).collect()
}

fn add_named(values: &mut BTreeMap<String, String>, cells: [&str; 2]) -> Result<()> {
    let [name, value] = cells.map(|cell| text::unguard_cell(cell).to_owned());
    values.insert(name, value);
    Ok(())
}

impl Details {
    pub fn header(&self) -> String {
        self.columns.join(",") + "\n"
    }

    pub fn lines<'a>(&self, rows: impl IntoIterator<Item = &'a Row>) -> Result<Vec<u8>> {
        let mut out = csv::Writer::from_writer(Vec::new());
        for row in rows {
            for [name, value] in (self.lines_of)(row) {
                out.write_record([row.run.to_string(), name, value])?;
            }
        }
        Ok(out.into_inner()?)
    }

    /// Gives `rows` their lines of this file in `folder`. Returns whether the file is in order: as it
    /// was written, and with no line of a run that left no row.
    pub fn read(&self, folder: &Path, rows: &mut [Row]) -> Result<bool> {
        let path = folder.join(self.name);
        if fs::metadata(&path).map_or(true, |file| file.len() == 0) {
            return Ok(true);
        }
        let text = text::read(&path, LIMIT_MB)?;
        let mut in_order = text.starts_with(&self.header()) && text.ends_with('\n');
        let places: HashMap<_, _> =
            rows.iter().enumerate().map(|(at, row)| (row.run, at)).collect();
        let mut mark = None;
        let mut read = |cells: [Option<&str>; 3]| {
            let run = cells[0].and_then(|run| table::without_zero_decimals(run).parse().ok());
            match run.and_then(|run| places.get(&run)) {
                Some(&at) => {
                    let [name, value] = [cells[1], cells[2]].map(|cell| cell.context("cut short"));
                    (self.add_to)(&mut rows[at], [name?, value?], &mut mark)?;
                }
                None => in_order = false,
            }
            Ok(())
        };
        let locate = |cause| anyhow!("{}:{cause}", path.display());
        let sheet = Sheet::new(&text, &self.columns).map_err(locate)?;
        let columns = self.columns.map(|name| sheet.column(name));
        // Only a run that left no row can have a torn line, and its number may be torn too.
        let is_torn = |line: &csv::StringRecord| line.len() == 1;
        sheet
            .for_each(|_, line| match is_torn(line) {
                true => Ok(()),
                false => read(columns.map(|column| line.get(column?))),
            })
            .map_err(locate)?;
        Ok(in_order)
    }
}
