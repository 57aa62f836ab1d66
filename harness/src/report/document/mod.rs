//! A document of prose, tables and plots, and the files that it is written as.
//!
//! Every string in a document is plain text. Each output format escapes it, so no name from a
//! user's suite can turn into markup or a formula.

pub mod escape;
mod files;
mod html;
mod markdown;
mod table;
mod table_formats;

pub use table::{Table, Tone, Value};

use super::plot::Plot;

/// A whole report.
pub struct Document {
    pub title: String,
    pub subtitle: String,
    pub sections: Vec<Section>,
}

impl Document {
    /// The tables, in reading order.
    pub fn tables(&self) -> impl Iterator<Item = &Table> {
        self.blocks().filter_map(|block| match block {
            Block::Table(table) => Some(table),
            _ => None,
        })
    }

    fn plots(&self) -> impl Iterator<Item = &Plot> {
        self.blocks().flat_map(|block| match block {
            Block::Figure(figure) => figure.plots.as_slice(),
            _ => &[],
        })
    }

    fn blocks(&self) -> impl Iterator<Item = &Block> {
        self.sections.iter().flat_map(|section| &section.blocks)
    }
}

/// A heading and what follows it.
pub struct Section {
    id: &'static str,
    title: String,
    blocks: Vec<Block>,
}

enum Block {
    Text(String),
    Alert(String),
    Findings(Vec<Finding>),
    Table(Table),
    Figure(Figure),
}

/// A statement, a verdict on it, and the grounds.
pub struct Finding {
    pub statement: String,
    pub verdict: String,
    pub tone: Tone,
    pub evidence: String,
    /// How the verdict follows from the data.
    pub rule: String,
}

/// One or more plots under one caption.
struct Figure {
    title: String,
    caption: String,
    plots: Vec<Plot>,
}

impl Section {
    /// An empty section, which links reach as `#id`.
    pub fn new(id: &'static str, title: impl Into<String>) -> Self {
        let (title, blocks) = (title.into(), Vec::new());
        Self { id, title, blocks }
    }

    /// Whether the section has no table, figure or finding, and so nothing to show.
    pub fn is_empty(&self) -> bool {
        let mut blocks = self.blocks.iter();
        blocks.all(|block| matches!(block, Block::Text(_)))
    }

    /// Adds a paragraph.
    pub fn text(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Text(text.into()));
    }

    /// Adds a paragraph that a reader must not miss.
    pub fn alert(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Alert(text.into()));
    }

    /// Adds a numbered list of findings.
    pub fn findings(&mut self, findings: Vec<Finding>) {
        self.blocks.push(Block::Findings(findings));
    }

    /// Adds a table without its empty columns, unless it has no rows.
    pub fn table(&mut self, table: Table) {
        if !table.is_empty() {
            self.blocks.push(Block::Table(table.without_empty_columns()));
        }
    }

    /// Adds plots under one caption, unless there are none.
    pub fn figure(
        &mut self,
        title: impl Into<String>,
        caption: impl Into<String>,
        plots: impl IntoIterator<Item = Plot>,
    ) {
        let figure = Figure {
            title: title.into(),
            caption: caption.into(),
            plots: plots.into_iter().collect(),
        };
        if !figure.plots.is_empty() {
            self.blocks.push(Block::Figure(figure));
        }
    }
}

/// A file name and anchor made from any text. Different texts give different names.
pub fn slug(text: &str) -> String {
    let plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-';
    if text.len() <= 64 && text.chars().all(plain) {
        return text.to_owned();
    }
    let lower = text.to_ascii_lowercase();
    let readable = lower.chars().map(|c| if plain(c) { c } else { '-' });
    let fnv = text
        .bytes()
        .fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    format!("{}_{fnv:08x}", readable.take(48).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::slug;

    #[test]
    fn slugs_are_safe_and_distinct() {
        assert_eq!(slug("scaling-magic-s"), "scaling-magic-s");
        assert!(slug("../A b").starts_with("---a-b_"));
        assert_ne!(slug("a/b"), slug("a b"));
        assert_ne!(slug("a"), slug("A"));
        assert!(slug(&"x".repeat(999)).len() < 64);
    }
}
