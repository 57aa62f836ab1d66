//! A document as Markdown, with its plots as links to their files and its further pages folded.

use super::escape::markdown as escape;
use super::{Block, Document, MOST_ROWS, Table};

impl Document {
    pub(super) fn to_markdown(&self) -> String {
        let mut parts = vec![format!("# {}", escape(&self.title)), escape(&self.subtitle)];
        for section in self.lead() {
            parts.push(format!("## {}", escape(&section.title)));
            parts.extend(section.blocks.iter().map(block));
        }
        parts.extend(self.further().next().map(|_| "## In detail".to_owned()));
        for (section, summary) in self.further() {
            let [title, summary] = [&section.title, summary].map(super::escape::html);
            parts.push(format!("<details><summary><b>{title}.</b> {summary}</summary>"));
            parts.push(format!("## {}", escape(&section.title)));
            parts.extend(section.blocks.iter().map(block));
            parts.push("</details>".into());
        }
        let parts: Vec<&str> = parts.iter().map(|part| part.trim_end()).collect();
        parts.join("\n\n") + "\n"
    }
}

fn block(block: &Block) -> String {
    match block {
        Block::Text(text) => escape(text),
        Block::Alert(text) => format!("> **{}**", escape(text)),
        Block::Outcome(text) => format!("**{}**", escape(text)),
        Block::Findings(findings) => (1..)
            .zip(findings)
            .map(|(number, f)| {
                let [statement, verdict, evidence, rule] =
                    [&f.statement, &f.verdict, &f.evidence, &f.rule].map(|text| escape(text));
                format!("{number}. {statement} **Verdict: {verdict}.** {evidence} *{rule}*\n")
            })
            .collect(),
        Block::Tables(tables) => tables.iter().map(table).collect::<Vec<_>>().join("\n"),
        Block::Runs(_) => String::new(),
        Block::Figure(figure) => {
            let (plots, caption) = figure.shown();
            let images = plots
                .iter()
                .map(|drawing| &drawing.plot)
                .map(|p| format!("![{}](plots/{}.svg)\n", escape(&p.title), p.id));
            let (title, caption) = (escape(&figure.title), escape(&caption));
            format!("{}\n**{title}.** {caption}", images.collect::<String>())
        }
    }
}

fn table(table: &Table) -> String {
    let markdown = table.for_page(MOST_ROWS).to_markdown();
    match table.is_longer_than(MOST_ROWS) {
        true => format!("{markdown}\n[All {} rows](tables/{}.md)\n", table.len(), table.id),
        false => markdown,
    }
}
