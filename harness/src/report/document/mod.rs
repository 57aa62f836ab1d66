//! A document of prose, tables and plots, and the files that it is written as.
//!
//! Every string in a document is plain text. Each output format escapes it, so no name from a
//! user's suite can turn into markup or a formula.

pub(crate) mod escape;
mod files;
mod html;
pub(crate) mod latex;
mod markdown;
mod runs;
mod table;
mod table_formats;
mod value;

pub use runs::RunId;
pub(crate) use runs::{Listing, Run};
pub use table::Table;
pub use value::{Tone, Value};

use super::plot::Drawing;

/// A page or the Markdown shows no more of a table or a figure. The files of each hold it whole.
const MOST_ROWS: usize = 500;
const MOST_PLOTS: usize = 80;

/// A whole report: a lead page, and a page for each section that stands [apart](Section::apart).
pub struct Document {
    pub title: String,
    pub subtitle: String,
    pub sections: Vec<Section>,
}

impl Document {
    /// The tables of all the sections.
    pub fn tables(&self) -> impl Iterator<Item = &Table> {
        self.blocks().flat_map(Block::tables)
    }

    /// Takes out the section `id`, to put it back elsewhere or with more in it.
    pub fn take(&mut self, id: &str) -> Option<Section> {
        let place = self.sections.iter().position(|section| section.id == id)?;
        Some(self.sections.remove(place))
    }

    /// Drops the tables and plots whose names `newer` has too.
    pub(crate) fn make_way_for(&mut self, newer: &Section) {
        for block in self.sections.iter_mut().flat_map(|section| &mut section.blocks) {
            match block {
                Block::Tables(tables) => tables.retain(|old| {
                    newer.blocks.iter().flat_map(Block::tables).all(|new| new.id != old.id)
                }),
                Block::Figure(figure) => figure.plots.retain(|old| {
                    newer.blocks.iter().flat_map(Block::plots).all(|new| new.plot.id != old.plot.id)
                }),
                _ => {}
            }
        }
        for section in &mut self.sections {
            section.blocks.retain(|block| match block {
                Block::Tables(_) | Block::Figure(_) => {
                    block.tables().len() + block.plots().len() > 0
                }
                _ => true,
            });
        }
    }

    /// Shows each column under the `label` of its name. CSV keeps the name.
    pub(crate) fn relabel(&mut self, mut label: impl FnMut(&str) -> String) {
        for block in self.sections.iter_mut().flat_map(|section| &mut section.blocks) {
            if let Block::Tables(tables) = block {
                tables.iter_mut().for_each(|table| table.relabel(&mut label));
            }
        }
    }

    fn lead(&self) -> impl Iterator<Item = &Section> {
        self.sections.iter().filter(|section| section.summary.is_none() && !section.is_annex())
    }

    /// Those that have a page of their own, listed or not.
    fn pages(&self) -> impl Iterator<Item = &Section> {
        self.sections.iter().filter(|section| section.summary.is_some() || section.is_annex())
    }

    /// The sections that have a page of their own, each with its summary.
    fn further(&self) -> impl Iterator<Item = (&Section, &str)> {
        self.sections.iter().filter_map(|section| Some((section, section.summary.as_deref()?)))
    }

    fn plots(&self) -> impl Iterator<Item = &Drawing> {
        self.blocks().flat_map(Block::plots)
    }

    fn blocks(&self) -> impl Iterator<Item = &Block> {
        self.sections.iter().flat_map(|section| &section.blocks)
    }
}

/// A heading and what follows it.
pub struct Section {
    id: String,
    title: String,
    /// The line that stands for the section on the lead page, if it has a page of its own.
    summary: Option<String>,
    blocks: Vec<Block>,
}

enum Block {
    Text(String),
    Alert(String),
    Outcome(String),
    Findings(Vec<Finding>),
    /// Side by side, where there is room.
    Tables(Vec<Table>),
    Figure(Figure),
    Runs(Vec<Run>),
}

impl Block {
    fn tables(&self) -> &[Table] {
        if let Self::Tables(tables) = self { tables } else { &[] }
    }

    fn plots(&self) -> &[Drawing] {
        if let Self::Figure(figure) = self { &figure.plots } else { &[] }
    }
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
    plots: Vec<Drawing>,
}

impl Figure {
    /// The plots that a page shows, and the caption to go with them.
    fn shown(&self) -> (&[Drawing], String) {
        match self.plots.split_at_checked(MOST_PLOTS) {
            Some((shown, rest @ [_, ..])) => {
                (shown, format!("{} The folder plots has {} more.", self.caption, rest.len()))
            }
            _ => (&self.plots, self.caption.clone()),
        }
    }
}

impl Section {
    /// An empty section of the lead page, which links reach as `#s-ID`.
    pub fn new(id: &str, title: impl Into<String>) -> Self {
        Self { id: slug(id), title: title.into(), summary: None, blocks: Vec::new() }
    }

    /// A page of runs, which only the links to those reach.
    pub(crate) fn annex(id: &str, title: impl Into<String>, runs: Vec<Run>) -> Self {
        Self { blocks: vec![Block::Runs(runs)], ..Self::new(id, title) }
    }

    fn is_annex(&self) -> bool {
        matches!(self.blocks[..], [Block::Runs(_)])
    }

    /// Moves the section to a page of its own, which the lead page lists with `summary`.
    pub fn apart(self, summary: impl Into<String>) -> Self {
        Self { summary: Some(summary.into()), ..self }
    }

    /// Moves the section to the lead page.
    pub fn leading(self) -> Self {
        Self { summary: None, ..self }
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

    /// Adds the section's conclusion, in large type.
    pub fn outcome(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Outcome(text.into()));
    }

    /// Adds a numbered list of findings.
    pub fn findings(&mut self, findings: Vec<Finding>) {
        self.blocks.push(Block::Findings(findings));
    }

    /// Adds a table without its empty columns, unless it has no rows.
    pub fn table(&mut self, table: Table) {
        self.tables([table]);
    }

    /// The same for tables that belong side by side.
    pub fn tables(&mut self, tables: impl IntoIterator<Item = Table>) {
        let tables = tables.into_iter().map(Table::without_empty_columns);
        let tables: Vec<Table> = tables.filter(|table| !table.is_empty()).collect();
        if !tables.is_empty() {
            self.blocks.push(Block::Tables(tables));
        }
    }

    /// Adds plots under one caption, unless there are none.
    pub fn figure(
        &mut self,
        title: impl Into<String>,
        caption: impl Into<String>,
        plots: impl IntoIterator<Item = impl Into<Drawing>>,
    ) {
        let figure = Figure {
            title: title.into(),
            caption: caption.into(),
            plots: plots.into_iter().map(Into::into).collect(),
        };
        if !figure.plots.is_empty() {
            self.blocks.push(Block::Figure(figure));
        }
    }
}

/// A file name and anchor made from any text. Different texts give different names.
pub(crate) fn slug(text: &str) -> String {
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
