//! A CSV file with a header, however a spreadsheet has saved it. Errors read `LINE: cause`.

use anyhow::{Result, anyhow, bail};
use csv::{Reader, ReaderBuilder, StringRecord, Trim};

use crate::text;

pub struct Sheet<'a> {
    text: &'a str,
    /// Where the header starts.
    start: usize,
    header: StringRecord,
    reader: Reader<&'a [u8]>,
}

impl<'a> Sheet<'a> {
    /// The header is the first line with the `required` columns. `a|b` asks for either.
    pub fn new(text: &'a str, required: &[&str]) -> Result<Self> {
        // A title, or Excel's `sep=;`, may stand above the header.
        let mut nearest = None;
        for line in text.lines() {
            let words = column_name(line);
            if required.iter().all(|names| names.split('|').any(|name| words.contains(name))) {
                match Self::at(text, line, required) {
                    Ok(sheet) => return Ok(sheet),
                    Err(error) => nearest.get_or_insert(error),
                };
            }
        }
        let columns = required.join(", ").replace('|', " or ");
        Err(nearest.unwrap_or_else(|| anyhow!("1: no header with the columns {columns}")))
    }

    fn at(text: &'a str, line: &str, required: &[&str]) -> Result<Self> {
        let start = line.as_ptr().addr() - text.as_ptr().addr();
        let count = |delimiter: &u8| line.bytes().filter(|byte| byte == delimiter).count();
        let delimiter = b"|\t;,".iter().copied().max_by_key(count).unwrap_or(b',');
        let mut reader = ReaderBuilder::new()
            .delimiter(delimiter)
            .flexible(true)
            .trim(Trim::All)
            .from_reader(&text.as_bytes()[start..]);
        let header: StringRecord = reader.headers()?.iter().map(column_name).collect();

        let line = || text::line_at(text, start);
        let occurrences = |name: &str| header.iter().filter(|column| *column == name).count();
        let lacks = |names: &&&str| names.split('|').all(|name| occurrences(name) == 0);
        if let Some(names) = required.iter().find(lacks) {
            bail!("{}: the header has no column `{}`", line(), names.replace('|', "` or `"));
        }
        if let Some(column) = header.iter().find(|c| !c.is_empty() && occurrences(c) > 1) {
            bail!("{}: the header has the column `{column}` twice", line());
        }
        Ok(Self { text, start, header, reader })
    }

    /// The place of the first of `names`, as in `a|b`, that is a column.
    pub fn column(&self, names: &str) -> Option<usize> {
        names.split('|').find_map(|name| self.header.iter().position(|column| column == name))
    }

    /// Calls `read` with the header and each line that is not blank.
    pub fn for_each(
        mut self,
        mut read: impl FnMut(&StringRecord, &StringRecord) -> Result<()>,
    ) -> Result<()> {
        let mut line = StringRecord::new();
        while self.reader.read_record(&mut line)? {
            if line.iter().all(str::is_empty) {
                continue;
            }
            read(&self.header, &line).map_err(|cause| {
                // The reader's position lies before any blank lines that it skipped.
                let at = self.start + line.position().map_or(0, |at| at.byte() as usize);
                let at = self.text.len() - self.text[at..].trim_start_matches('\n').len();
                anyhow!("{}: {cause:#}", text::line_at(self.text, at))
            })?;
        }
        Ok(())
    }
}

/// `wall_ms` from `Wall ms` too.
fn column_name(heading: &str) -> String {
    heading.to_lowercase().replace([' ', '-'], "_")
}
