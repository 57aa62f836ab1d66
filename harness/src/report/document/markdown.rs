//! A document as Markdown, with its plots as links to their files.

use super::escape::markdown as escape;
use super::{Block, Document};

impl Document {
    pub(super) fn to_markdown(&self) -> String {
        let mut parts = vec![format!("# {}", escape(&self.title)), escape(&self.subtitle)];
        for section in &self.sections {
            parts.push(format!("## {}", escape(&section.title)));
            parts.extend(section.blocks.iter().map(block));
        }
        let parts: Vec<&str> = parts.iter().map(|part| part.trim_end()).collect();
        parts.join("\n\n") + "\n"
    }
}

fn block(block: &Block) -> String {
    match block {
        Block::Text(text) => escape(text),
        Block::Alert(text) => format!("> **{}**", escape(text)),
        Block::Findings(findings) => (1..)
            .zip(findings)
            .map(|(number, f)| {
                let [statement, verdict, evidence, rule] =
                    [&f.statement, &f.verdict, &f.evidence, &f.rule].map(|text| escape(text));
                format!("{number}. {statement} **Verdict: {verdict}.** {evidence} *{rule}*\n")
            })
            .collect(),
        Block::Table(table) => table.to_markdown(),
        Block::Figure(figure) => {
            let images = figure.plots.iter();
            let images = images.map(|p| format!("![{}](plots/{}.svg)\n", escape(&p.title), p.id));
            let (title, caption) = (escape(&figure.title), escape(&figure.caption));
            format!("{}\n**{title}.** {caption}", images.collect::<String>())
        }
    }
}
