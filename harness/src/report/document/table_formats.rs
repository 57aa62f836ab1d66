//! A table as plain text, Markdown and CSV.

use anyhow::Result;

use super::table::{Column, Table};
use super::{Value, escape};
use crate::report::stats::Bound;

impl Table {
    /// Aligned columns for a terminal, with the title above and the caption below.
    pub fn to_text(&self) -> String {
        let lines = self.padded(escape::printable, "");
        let lines = lines.iter().map(|line| line.join("  "));
        let body: String = lines.map(|line| format!("{}\n", line.trim_end())).collect();
        let [title, notes] = [&self.title, &self.notes()].map(|text| escape::printable(text));
        format!("{title}\n\n{body}\n{notes}").trim_end().to_owned() + "\n"
    }

    /// A GitHub-flavoured Markdown table under its title and caption.
    pub fn to_markdown(&self) -> String {
        let mut lines = self.padded(escape::markdown, "**");
        let rule = self.columns.iter().zip(&lines[0]).map(|(column, name)| {
            let end = if column.is_numeric { ':' } else { '-' };
            format!("{}{end}", "-".repeat(name.chars().count() - 1))
        });
        lines.insert(1, rule.collect());
        let lines = lines.iter().map(|line| format!("| {} |\n", line.join(" | ")));
        let [title, notes] = [&self.title, &self.notes()].map(|text| escape::markdown(text));
        let caption = format!("**{title}.** {notes}");
        format!("{}\n\n{}", caption.trim_end(), lines.collect::<String>())
    }

    /// Plain numbers for a program or a spreadsheet. A summary takes two columns and a ratio four,
    /// less those that no row fills.
    pub fn to_csv(&self) -> Result<String> {
        let suffixes = |column: &Column| -> &[&str] {
            match column.kind {
                Value::Estimate(..) | Value::Tally(..) => &["", " low", " high"],
                Value::Ratio(_) => &["", " low", " high", " confidence"],
                Value::Summary(_) => &[" mean", " deviation"],
                Value::Percent(_) => &[" (%)"],
                _ => &[""],
            }
        };
        let mut lines = vec![Vec::new(); self.len() + 1];
        for column in &self.columns {
            let values = Vec::from_iter(column.values.iter().map(csv_fields));
            let parts = values.iter().map(Vec::len).fold(1, usize::max).min(suffixes(column).len());
            let name = escape::spreadsheet(&column.full_name());
            lines[0]
                .extend(suffixes(column)[..parts].iter().map(|suffix| format!("{name}{suffix}")));
            for (line, mut fields) in lines[1..].iter_mut().zip(values) {
                fields.resize(parts, String::new());
                line.extend(fields);
            }
        }
        let mut csv = csv::Writer::from_writer(Vec::new());
        lines.iter().try_for_each(|line| csv.write_record(line))?;
        Ok(String::from_utf8(csv.into_inner()?)?)
    }

    /// The heading and the rows, each cell padded to its column's width. `bold` marks the best.
    fn padded(&self, escape: fn(&str) -> String, bold: &str) -> Vec<Vec<String>> {
        let mut lines = vec![Vec::new(); self.len() + 1];
        for column in &self.columns {
            let values = column.values.iter().map(|value| match value.is_best() {
                true => format!("{bold}{}{bold}", escape(&value.text())),
                false => escape(&value.text()),
            });
            let texts = Vec::from_iter([escape(&column.heading())].into_iter().chain(values));
            let widths = texts.iter().map(|text| text.chars().count());
            let width = widths.fold(3, usize::max).min(80);
            let numeric = column.is_numeric;
            for (line, text) in lines.iter_mut().zip(texts) {
                line.push(match numeric {
                    true => format!("{text:>width$}"),
                    false => format!("{text:<width$}"),
                });
            }
        }
        lines
    }
}

fn csv_fields(value: &Value) -> Vec<String> {
    // Single precision hides the rounding noise of the statistics.
    let real = |value: f64| match value.abs() < 1e6 {
        true => (value as f32).to_string(),
        false => value.round().to_string(),
    };
    match value {
        Value::Best(inner) | Value::Linked(inner, _) => csv_fields(inner),
        Value::Missing | Value::AtLeast(_) => Vec::new(),
        Value::Estimate(value, ends) | Value::Tally(value, ends) => [*value]
            .into_iter()
            .chain(ends.iter().flat_map(|&(low, high)| [low, high]))
            .map(real)
            .collect(),
        Value::Text(_) | Value::Code(_) | Value::Figure(_) | Value::Flag(..) => {
            vec![escape::spreadsheet(&value.text())]
        }
        Value::Integer(n) => vec![n.to_string()],
        Value::Number(value) => vec![real(*value)],
        Value::Exact(value) => vec![value.to_string()],
        Value::Percent(fraction) => vec![real(100.0 * fraction)],
        Value::Summary(s) => [s.mean].into_iter().chain(s.deviation).map(real).collect(),
        Value::Ratio(ratio) => {
            let interval = ratio.interval.iter();
            let bounds = interval.flat_map(|i| [i.low, i.high, i.confidence]);
            let mut fields: Vec<_> = [ratio.median].into_iter().chain(bounds).map(real).collect();
            if ratio.bound != Bound::Exact {
                let (low, high) = ratio.bounds();
                fields.splice(..fields.len().min(3), [String::new(), real(low), real(high)]);
            }
            fields
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::stats::Ratio;

    fn table() -> Table {
        Table::new("t", "Times")
            .column("name", ["=1+1", "[a]|b_&\n<i>"])
            .group("wall")
            .column("ms", [Some(-1234.5), None])
            .column("ratio", [Ratio::of(&[2.0, 8.0], &[2.0, 2.0]), None])
    }

    #[test]
    fn markdown_keeps_names_as_text() {
        let markdown = table().to_markdown();
        assert!(markdown.contains(r"| \[a\]\|b\_\& \<i\> |       – |"));
        assert!(markdown.contains("| ------------------ | ------: |"));
        assert!(markdown.contains("† Too few runs for 95% confidence"));
    }

    #[test]
    fn latex_keeps_names_as_text() {
        let latex = table().to_latex();
        assert!(latex.contains(r"{[}a{]}\textbar{}b\_\& \textless{}i\textgreater{} & -- & -- \\"));
        assert!(latex.contains("\\multicolumn{2}{c}{wall} \\\\\n\\cmidrule(lr){2-3}"));
        assert!(latex.is_ascii());
        assert_eq!(escape::latex("---x \u{fffd}é"), "-{}-{}-x ?é");
        assert_eq!(escape::latex("日"), r"\ifdefined\Umathcode{}日\else{}U+65E5\fi{}");
    }

    #[test]
    fn csv_has_plain_numbers_and_no_formula() {
        assert_eq!(
            table().to_csv().unwrap(),
            "name,wall ms,wall ratio,wall ratio low,wall ratio high,wall ratio confidence\n\
             '=1+1,-1234.5,2,1,4,0.6666667\n\
             [a]|b_& <i>,,,,,\n"
        );
    }
}
