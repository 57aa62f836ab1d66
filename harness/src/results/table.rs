//! `runs.csv`, as written here or as saved again by a spreadsheet.

use std::path::Path;
use std::sync::LazyLock;

use anyhow::{Result, anyhow, ensure};
use csv::{ErrorKind, StringRecord};

use super::sheet::Sheet;
use super::{Number, Row};
use crate::text;

const LIMIT_MB: u64 = 1024;
const REQUIRED: [&str; 4] = ["benchmark", "size", "solver", "status"];
/// The columns that hold users' words.
const TEXT: [&str; 16] = [
    "benchmark",
    "variant",
    "solver",
    "experiment",
    "data",
    "search",
    "engine",
    "allocator",
    "host",
    "message",
    "configuration",
    "input_hash",
    "solutions_hash",
    "family",
    "reading",
    "command",
];
/// Beside the times, the columns that can hold a fraction.
const DECIMAL: [&str; 6] = [
    "objective",
    "bound",
    "time_limit_s",
    "cpu_time_limit_s",
    "tolerance",
    "instructions_coverage",
];

/// The header line.
pub fn header() -> &'static str {
    static HEADER: LazyLock<String> = LazyLock::new(|| {
        let text = serialized(&[&Row::default()]).expect("a row is flat");
        String::from_utf8_lossy(&text).split_inclusive('\n').take(1).collect()
    });
    &HEADER
}

impl Row {
    pub(crate) fn has_column(name: &str) -> bool {
        header().trim_end().split(',').any(|column| column == name)
    }
}

/// A whole file.
pub fn file(rows: &[Row]) -> Result<Vec<u8>> {
    Ok([header().as_bytes(), &lines(&Vec::from_iter(rows))?].concat())
}

/// Each row as exactly one line, so that a line without its end is the mark of a torn write.
pub fn lines(rows: &[&Row]) -> Result<Vec<u8>> {
    let columns = header().trim_end().split(',');
    let columns = Vec::from_iter(columns.map(|column| (column, TEXT.contains(&column))));
    let (plain, mut cells) = (serialized(rows)?, StringRecord::new());
    let (mut plain, mut out) =
        (csv::Reader::from_reader(&*plain), csv::Writer::from_writer(vec![]));
    for row in rows {
        plain.read_record(&mut cells)?;
        let exact = |number: Option<Number>| number.map(|n| n.to_string()).unwrap_or_default();
        out.write_record(columns.iter().zip(&cells).map(|(column, cell)| match column {
            ("objective", _) => exact(row.exact_objective()),
            ("bound", _) => exact(row.exact_bound()),
            (_, true) => text_cell(cell),
            _ => cell.to_owned(),
        }))?;
    }
    Ok(out.into_inner()?)
}

/// Words as a cell that stays on its line, and that a spreadsheet shows as text.
pub fn text_cell(words: &str) -> String {
    text::guard_cell(words.replace(char::is_control, " ").trim()).into_owned()
}

/// With a header, and each cell as serde gives it.
fn serialized(rows: &[&Row]) -> Result<Vec<u8>> {
    let mut out = csv::Writer::from_writer(Vec::new());
    rows.iter().try_for_each(|row| out.serialize(row))?;
    Ok(out.into_inner()?)
}

pub fn read(path: &Path) -> Result<Vec<Row>> {
    parse(&text::read(path, LIMIT_MB)?).map_err(|cause| anyhow!("{}:{cause}", path.display()))
}

/// Errors read `LINE: cause`.
pub fn parse(text: &str) -> Result<Vec<Row>> {
    let (mut rows, mut decimal_mark) = (Vec::new(), None);
    Sheet::new(text, &REQUIRED)?.for_each(|header, line| {
        rows.push(parse_row(header, line, &mut decimal_mark)?);
        Ok(())
    })?;
    Ok(rows)
}

fn parse_row(header: &StringRecord, record: &StringRecord, mark: &mut Option<char>) -> Result<Row> {
    let (found, wanted) = (record.len(), header.len());
    ensure!(found >= wanted, "the row is cut short: {found} of {wanted} cells");
    let surplus = record.iter().skip(wanted).any(|cell| !cell.is_empty());
    ensure!(!surplus, "the row has {found} cells, and the header {wanted}");

    // Empty cells are left out, so that they take their defaults.
    let (mut columns, mut cells) = (StringRecord::new(), StringRecord::new());
    for (column, cell) in header.iter().zip(record) {
        if cell.is_empty() || column.is_empty() {
            ensure!(!REQUIRED.contains(&column), "`{column}` is empty");
            continue;
        }
        columns.push_field(column);
        if TEXT.contains(&column) {
            cells.push_field(text::unguard_cell(cell));
        } else if column.ends_with("_ms") || DECIMAL.contains(&column) {
            cells.push_field(&decimal(column, cell, mark)?);
        } else {
            cells.push_field(without_zero_decimals(cell));
        }
    }
    let mut row: Row = cells.deserialize(Some(&columns)).map_err(|error| {
        let ErrorKind::Deserialize { err, .. } = error.kind() else {
            return error.into();
        };
        match err.field().map(|index| index as usize) {
            Some(index) => anyhow!(
                "`{}` is `{}`, not a whole number in plain digits",
                &columns[index],
                &cells[index]
            ),
            None => anyhow!("{}", err.kind()),
        }
    })?;
    let exact = |name| Number::parse(&cells[columns.iter().position(|column| column == name)?]);
    row.set_objective(exact("objective"));
    row.set_bound(exact("bound"));
    Ok(row)
}

/// `8` from `8.0` or `8,00`, as a data frame saves a column with gaps. `8.000` may mean 8000.
pub fn without_zero_decimals(cell: &str) -> &str {
    match cell.split_once(['.', ',']) {
        Some((whole, "0" | "00")) => whole,
        _ => cell,
    }
}

/// `cell` with a decimal point. A file must keep to one mark, or `1.234` has two readings.
pub fn decimal(column: &str, cell: &str, mark: &mut Option<char>) -> Result<String> {
    for found in cell.chars().filter(|c| matches!(c, '.' | ',')) {
        ensure!(
            *mark.get_or_insert(found) == found,
            "`{column}` is `{cell}`, and the file has both `.` and `,` in its numbers: \
             save it without thousands separators"
        );
    }
    let number = cell.replace(',', ".");
    let least = if matches!(column, "objective" | "bound" | "best") { f64::MIN } else { 0.0 };
    let valid = number.parse().is_ok_and(|x| (least..=f64::MAX).contains(&x));
    ensure!(valid, "`{column}` is `{cell}`, not a number that it can hold");
    Ok(number)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::Status;

    #[test]
    fn a_row_reads_back_from_one_line() {
        let row = Row {
            benchmark: "golomb".into(),
            solver: "=cmd(\"a,b\")".into(),
            status: Status::Optimal,
            objective: Some(-34.0),
            wall_ms: Some(1.25),
            ..Row::default()
        };
        let line = String::from_utf8(lines(&[&row]).unwrap()).unwrap();
        assert!(line.contains("\"'=cmd(") && line.contains(",-34,"), "{line}");
        assert_eq!(parse(&(header().to_owned() + &line)).unwrap(), [row]);
    }

    #[test]
    fn large_integers_and_large_floats_read_back_as_they_were() {
        for word in ["9223372036854775807", "-9007199254740993", "1e17"] {
            let head = "benchmark,size,solver,status,objective,bound";
            let rows = parse(&format!("{head}\np,0,a,optimal,{word},{word}")).unwrap();
            let text = String::from_utf8(file(&rows).unwrap()).unwrap();
            assert_eq!(text.matches(&format!(",{word},")).count(), 2, "{text}");
        }
    }

    #[test]
    fn a_spreadsheets_copy_gives_the_same_rows() {
        let plain = parse("benchmark,size,solver,status,wall_ms\norder,8,a,solved,1.5\n").unwrap();
        assert_eq!(plain[0].wall_ms, Some(1.5));
        for copy in [
            "sep=;\nBenchmark;size;solver;status;wall_ms\n;;;;\norder;8;a;solved;1,5",
            "size\tbenchmark\tsolver\tstatus\twall_ms\tmine\n\n8\torder\ta\tsolved\t1.5\tx\n",
            "benchmark,size,solver,status,Wall ms\norder,8.0,a,solved,1.5\n",
            "benchmark,size,solver,status,wall_ms,\norder, 8 ,a,solved,\"1,5\",\n",
        ] {
            assert_eq!(parse(copy).unwrap(), plain, "{copy}");
        }
    }

    #[test]
    fn damage_is_named_with_its_line() {
        for (rows, error) in [
            ("\norder;8;a", "3: the row is cut short: 3 of 5 cells"),
            ("order;8.000;a;solved;1", "2: `size` is `8.000`"),
            ("order;1E+3;a;solved;1", "2: `size` is `1E+3`"),
            ("order;8;a;solved;1,5\norder;8;a;solved;1.500", "3: `wall_ms` is `1.500`"),
            ("order;8;a;solved;NaN", "2: `wall_ms` is `NaN`"),
            ("order;8;a;fine;1", "2: unknown variant `fine`"),
        ] {
            let text = format!("benchmark;size;solver;status;wall_ms\n{rows}");
            let found = parse(&text).unwrap_err().to_string();
            assert!(found.starts_with(error), "{found}");
        }
    }
}
