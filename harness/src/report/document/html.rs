//! A document as HTML pages, each of which needs no other file and runs no script.

use std::path::Path;

use super::escape::html as escape;
use super::runs::{self, Links};
use super::table::Column;
use super::{Block, Document, Figure, Finding, MOST_ROWS, Section, Table, Tone, Value};
use crate::report::format;
use crate::report::plot::Drawing;

/// Marks a page as ours, and so as one that a later report may replace.
pub(super) const GENERATOR: &str = r#"<meta name="generator" content="microcp-bench">"#;

/// Where a page is.
struct Place<'a> {
    links: &'a Links<'a>,
    /// The way from the page to the report's folder.
    root: &'a str,
    folder: &'a Path,
}

impl Document {
    pub(super) fn lead_page(&self, links: &Links) -> String {
        let place = Place { links, root: "", folder: Path::new("") };
        let link = |s: &Section| format!("<a href=\"#s-{}\">{}</a>\n", s.id, escape(&s.title));
        let mut links: String = self.lead().map(link).collect();
        let mut main: String = self.lead().map(|s| section(s, &place)).collect();
        let entries = self.further().map(|(Section { id, title, .. }, summary)| {
            let (title, summary) = (escape(title), escape(summary));
            format!("<li id=\"s-{id}\" data-page=\"{id}\"><a href=\"pages/{id}.html\">{title}</a> {summary}</li>\n")
        });
        let entries: String = entries.collect();
        if !entries.is_empty() {
            links += "<a href=\"#details\">In detail</a>\n";
            main += &format!(
                "<section id=\"details\">\n<h2>In detail</h2>\n<ul class=\"pages\">\n{entries}</ul>\n</section>\n"
            );
        }
        for Section { id, .. } in self.sections.iter().filter(|section| section.is_annex()) {
            main += &format!("<div hidden data-page=\"{id}\"></div>\n");
        }
        self.page(&self.title, &links, &main)
    }

    /// The page of a section that stands apart, for `folder`, the absolute path of `pages`.
    pub(super) fn page_of(&self, own: &Section, links: &Links, folder: &Path) -> String {
        let place = Place { links, root: "../", folder };
        let links = self.further().map(|(Section { id, title, .. }, _)| match *id == own.id {
            true => format!("<b>{}</b>\n", escape(title)),
            false => format!("<a href=\"{id}.html\">{}</a>\n", escape(title)),
        });
        let links =
            format!("<a href=\"../index.html\">← Summary</a>\n{}", links.collect::<String>());
        self.page(&format!("{} · {}", own.title, self.title), &links, &section(own, &place))
    }

    fn page(&self, name: &str, links: &str, main: &str) -> String {
        let [name, title, subtitle] = [name, &self.title, &self.subtitle].map(escape);
        let style = include_str!("style.css");
        format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
{GENERATOR}
<title>{name}</title>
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
{main}</main>
</body>
</html>
"#
        )
    }
}

fn section(section: &Section, place: &Place) -> String {
    let blocks = section.blocks.iter().map(|block| match block {
        Block::Text(text) => format!("<p>{}</p>\n", escape(text)),
        Block::Alert(text) => format!("<p class=\"alert\">{}</p>\n", escape(text)),
        Block::Outcome(text) => format!("<p class=\"outcome\">{}</p>\n", escape(text)),
        Block::Findings(findings) => {
            let items: String = findings.iter().map(finding).collect();
            format!("<ol class=\"findings\">\n{items}</ol>\n")
        }
        Block::Tables(tables) => match &tables[..] {
            [only] => table(only, place),
            _ => {
                let tables: String = tables.iter().map(|each| table(each, place)).collect();
                format!("<div class=\"beside\">\n{tables}</div>\n")
            }
        },
        Block::Figure(f) => figure(f, place),
        Block::Runs(runs) => runs::html(runs, place.folder),
    });
    let (id, title) = (&section.id, escape(&section.title));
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

/// The plot, with a name and a link over each point that stands for a run.
pub(super) fn svg(drawing: &Drawing, links: &Links, root: &str) -> String {
    let spots = drawing.spots.iter().map(|((x, y), name, run)| {
        let spot = format!(
            "<circle cx=\"{x}\" cy=\"{y}\" r=\"4\" opacity=\"0\"><title>{}</title></circle>",
            escape(name)
        );
        links.around(spot, *run, root) + "\n"
    });
    let svg = &drawing.plot.svg;
    let (body, end) = svg.split_at(svg.rfind("</svg>").unwrap_or(svg.len()));
    [body, &spots.collect::<String>(), end].concat()
}

fn figure(figure: &Figure, place: &Place) -> String {
    let (shown, text) = figure.shown();
    // The next report finds the files to remove by these attributes.
    let marks = |Drawing { plot, source, .. }: &Drawing| match source {
        Some(_) => format!("data-plot=\"{0}\" data-source=\"{0}\"", plot.id),
        None => format!("data-plot=\"{}\"", plot.id),
    };
    let plots = shown.iter().map(|drawing| {
        format!(
            "<div class=\"plot\" {} style=\"--width:{}px\" role=\"group\" aria-label=\"{}\">\n{}</div>\n",
            marks(drawing),
            drawing.plot.width,
            escape(&drawing.plot.title),
            svg(drawing, place.links, place.root)
        )
    });
    let rest = figure.plots[shown.len()..].iter();
    let rest = rest.map(|drawing| format!("<div hidden {}></div>\n", marks(drawing)));
    let plots: String = plots.chain(rest).collect();
    let caption = caption(&figure.title, &text);
    format!("<figure>\n<div class=\"plots\">\n{plots}</div>\n{caption}\n</figure>\n")
}

fn table(whole: &Table, place: &Place) -> String {
    let (table, id, root) = (whole.for_page(MOST_ROWS), &whole.id, place.root);
    let rest = match whole.is_longer_than(MOST_ROWS) {
        false => String::new(),
        true => {
            let rows = format::plural(whole.len(), "row");
            format!("<p class=\"rest\"><a href=\"{root}tables/{id}.csv\">All {rows}</a></p>\n")
        }
    };
    let mut head = String::new();
    if let Some(groups) = table.groups() {
        let headings = groups.into_iter().map(|(name, span)| match name {
            "" => format!("<td colspan=\"{span}\"></td>"),
            _ => format!("<th colspan=\"{span}\"><div>{}</div></th>", escape(name)),
        });
        head += &format!("<tr>{}</tr>\n", headings.collect::<String>());
    }
    let names = table.columns.iter();
    let names = names.map(|column| element("th", column, &escape(&column.label)));
    head += &format!("<tr>{}</tr>\n", names.collect::<String>());

    // A hairline parts the runs of rows that begin alike, such as one benchmark's sizes.
    let first = &table.columns[0].values;
    let continues =
        |row: usize| first[row].plain() == first[row - 1].plain() || first[row].is_blank();
    let has_runs = (1..first.len()).any(continues);
    let rows = table.rows().enumerate().map(|(i, row)| {
        let parted = has_runs && i > 0 && !continues(i);
        let class = if parted { " class=\"parted\"" } else { "" };
        let cells: String = row.map(|(c, v)| element("td", c, &value(v, place))).collect();
        format!("<tr{class}>{cells}</tr>\n")
    });
    let class = if table.columns.len() > 11 { " class=dense" } else { "" };
    format!(
        "<figure id=\"{id}\" data-table=\"{id}\">\n{}\n<div class=\"scroll\" tabindex=\"0\"><table{class}>\n\
         <thead>\n{head}</thead>\n<tbody>\n{}</tbody>\n</table></div>\n{rest}</figure>\n",
        caption(&table.title, &table.notes()),
        rows.collect::<String>(),
    )
}

fn element(tag: &str, column: &Column, content: &str) -> String {
    match column.kind {
        // Ratios line up on their medians, whatever the length of their intervals.
        Value::Ratio(_) | Value::Estimate(..) if !content.contains("<span>") => {
            format!("<{tag} class=r><span>{content}</span></{tag}>")
        }
        Value::Ratio(_) | Value::Estimate(..) => format!("<{tag} class=r>{content}</{tag}>"),
        _ if column.is_numeric => format!("<{tag} class=n>{content}</{tag}>"),
        _ => format!("<{tag}>{content}</{tag}>"),
    }
}

fn value(value: &Value, place: &Place) -> String {
    match value {
        Value::Best(inner) => format!("<b>{}</b>", self::value(inner, place)),
        Value::Linked(inner, run) => {
            place.links.around(self::value(inner, place), *run, place.root)
        }
        Value::Code(code) => format!("<code>{}</code>", escape(code).replace("::", "::<wbr>")),
        Value::Text(text) if text.chars().count() > 32 => format!("<p>{}</p>", escape(text)),
        Value::Flag(tone, text) => flag(*tone, text),
        Value::Summary(summary) => {
            let (mean, deviation) = format::mean_and_deviation(summary);
            format!("{mean} <small>{deviation}</small>")
        }
        Value::Ratio(ratio) => {
            let interval = format::interval(ratio).unwrap_or_default();
            format!("<span>{}</span> <small>{interval}</small>", format::factor(ratio))
        }
        Value::Estimate(value, Some((low, high))) => {
            let (value, [low, high]) = (format::amount(*value), [*low, *high].map(format::number));
            format!("<span>{value}</span> <small>[{low}, {high}]</small>")
        }
        _ => escape(&value.text()),
    }
}
