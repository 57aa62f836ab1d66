//! A document as one HTML page that needs no other file and runs no script.

use super::escape::html as escape;
use super::table::Column;
use super::{Block, Document, Figure, Finding, Section, Table, Tone, Value};
use crate::report::format;

/// Marks a page as ours, and so as one that a later report may replace.
pub(super) const GENERATOR: &str = r#"<meta name="generator" content="microcp-bench">"#;

impl Document {
    pub(super) fn to_html(&self) -> String {
        let (title, subtitle) = (escape(&self.title), escape(&self.subtitle));
        let style = include_str!("style.css");
        let link = |s: &Section| format!("<a href=\"#s-{}\">{}</a>\n", s.id, escape(&s.title));
        let links: String = self.sections.iter().map(link).collect();
        let sections: String = self.sections.iter().map(section).collect();
        format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
{GENERATOR}
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<header>
<h1>{title}</h1>
<p>{subtitle}</p>
</header>
<nav aria-label="Contents">
{links}</nav>
<main>
{sections}</main>
</body>
</html>
"#
        )
    }
}

fn section(section: &Section) -> String {
    let blocks = section.blocks.iter().map(|block| match block {
        Block::Text(text) => format!("<p>{}</p>\n", escape(text)),
        Block::Alert(text) => format!("<p class=\"alert\">{}</p>\n", escape(text)),
        Block::Findings(findings) => {
            let items: String = findings.iter().map(finding).collect();
            format!("<ol class=\"findings\">\n{items}</ol>\n")
        }
        Block::Table(t) => table(t),
        Block::Figure(f) => figure(f),
    });
    let (id, title) = (section.id, escape(&section.title));
    let blocks: String = blocks.collect();
    format!("<section id=\"s-{id}\">\n<h2>{title}</h2>\n{blocks}</section>\n")
}

fn flag(tone: Tone, text: &str) -> String {
    let class = match tone {
        Tone::Good => "good",
        Tone::Bad => "bad",
        Tone::Neutral => "neutral",
    };
    format!("<span class=\"flag {class}\">{}</span>", escape(text))
}

fn finding(finding: &Finding) -> String {
    format!(
        "<li><h3>{}</h3>{}<p>{}</p><p class=\"rule\">{}</p></li>\n",
        escape(&finding.statement),
        flag(finding.tone, &finding.verdict),
        escape(&finding.evidence),
        escape(&finding.rule)
    )
}

fn caption(title: &str, text: &str) -> String {
    let (title, text) = (escape(title), escape(text));
    format!("<figcaption><b>{title}.</b> {text}</figcaption>")
}

fn figure(figure: &Figure) -> String {
    let plots = figure.plots.iter().map(|plot| {
        format!(
            "<div class=\"plot\" data-plot=\"{}\" style=\"--width:{}px\" role=\"img\" aria-label=\"{}\">\n{}</div>\n",
            plot.id,
            plot.width,
            escape(&plot.title),
            plot.svg
        )
    });
    let plots: String = plots.collect();
    let caption = caption(&figure.title, &figure.caption);
    format!("<figure>\n<div class=\"plots\">\n{plots}</div>\n{caption}\n</figure>\n")
}

fn table(table: &Table) -> String {
    let mut head = String::new();
    if let Some(groups) = table.groups() {
        let headings = groups.into_iter().map(|(name, span)| match name {
            "" => format!("<td colspan=\"{span}\"></td>"),
            _ => format!("<th colspan=\"{span}\"><div>{}</div></th>", escape(name)),
        });
        head += &format!("<tr>{}</tr>\n", headings.collect::<String>());
    }
    let names = table.columns.iter();
    let names = names.map(|column| element("th", column, &escape(&column.name)));
    head += &format!("<tr>{}</tr>\n", names.collect::<String>());

    // A hairline parts the runs of rows that begin alike, such as one benchmark's sizes.
    let first = &table.columns[0].values;
    let has_runs = first.windows(2).any(|pair| pair[0] == pair[1]);
    let rows = table.rows().enumerate().map(|(i, row)| {
        let parted = has_runs && i > 0 && first[i - 1] != first[i];
        let class = if parted { " class=\"parted\"" } else { "" };
        let cells: String = row.map(|(c, v)| element("td", c, &value(v))).collect();
        format!("<tr{class}>{cells}</tr>\n")
    });
    let class = if table.columns.len() > 14 { " class=dense" } else { "" };
    format!(
        "<figure id=\"{id}\" data-table=\"{id}\">\n{}\n<div class=\"scroll\" tabindex=\"0\"><table{class}>\n\
         <thead>\n{head}</thead>\n<tbody>\n{}</tbody>\n</table></div>\n</figure>\n",
        caption(&table.title, &table.notes()),
        rows.collect::<String>(),
        id = table.id,
    )
}

fn element(tag: &str, column: &Column, content: &str) -> String {
    match column.values.iter().find(|value| **value != Value::Missing) {
        // Ratios line up on their medians, whatever the length of their intervals.
        Some(Value::Ratio(_)) if !content.starts_with("<span>") => {
            format!("<{tag} class=r><span>{content}</span></{tag}>")
        }
        Some(Value::Ratio(_)) => format!("<{tag} class=r>{content}</{tag}>"),
        _ if column.is_numeric() => format!("<{tag} class=n>{content}</{tag}>"),
        _ => format!("<{tag}>{content}</{tag}>"),
    }
}

fn value(value: &Value) -> String {
    match value {
        Value::Code(code) => format!("<code>{}</code>", escape(code)),
        Value::Text(text) if text.chars().count() > 32 => format!("<p>{}</p>", escape(text)),
        Value::Flag(tone, text) => flag(*tone, text),
        Value::Summary(summary) => {
            let (mean, deviation) = format::mean_and_deviation(summary);
            format!("{mean} <small>{deviation}</small>")
        }
        Value::Ratio(ratio) => {
            let interval = format::interval(ratio).unwrap_or_default();
            let median = format::number(ratio.median);
            format!("<span>{median}×</span> <small>{interval}</small>")
        }
        _ => escape(&value.text()),
    }
}
