//! A folded tree as an HTML page that needs no other file and runs no script.

use microcp::model::Var;
use microcp::search::NodeKind;

use super::layout::Placed;
use super::subtree::{Counts, Subtree};
use crate::report::document::escape::html as escape;
use crate::report::format::{count, plural};

/// In pixels: the height of a level, the width of a label's character, and the least width of a node.
const LEVEL: f64 = 58.0;
const CHARACTER: f64 = 6.7;
const NARROWEST: f64 = 24.0;

/// The most decisions of a dive that its tooltip lists.
const MOST_LISTED: usize = 30;

const CHOICE: &str = r#"<circle class="choice" r="5"/>"#;
const FAILURE: &str = r#"<path class="failed" d="M-5-5h10v10h-10z"/>"#;
const SOLUTION: &str = r#"<path class="solved" d="M0-8l8 8-8 8-8-8z"/>"#;

/// What stands at one node.
struct Mark {
    above: String,
    shape: String,
    below: String,
    tooltip: String,
    is_dive: bool,
    has_solution: bool,
}

pub fn draw(title: &str, tree: &Subtree, name: &dyn Fn(Var) -> String) -> String {
    let placed = place(tree, String::new(), name);
    let (left, right) = placed
        .outline
        .iter()
        .fold((0.0, 0.0), |(left, right), ends| (f64::min(left, ends.0), f64::max(right, ends.1)));
    let (width, height) = (right - left + 2.0, LEVEL * placed.outline.len() as f64);
    let mut nodes = String::new();
    paint(&placed, (1.0 - left, 12.0), &mut nodes);

    let passes =
        if tree.passes > 1 { format!(", in {} passes", count(tree.passes)) } else { String::new() };
    let (title, summary) = (escape(title), describe(tree.counts) + &passes);
    let keys = [
        (CHOICE, "choice"),
        (FAILURE, "failure"),
        (SOLUTION, "solution, over its objective"),
        (&triangle("failed", 1), "folded subtree, over its number of nodes"),
        (&triangle("solved", 1), "the same, with a solution inside"),
    ];
    let key = |(shape, words)| {
        format!(r#"<li><svg width="20" height="18" viewBox="-10 -9 20 18">{shape}</svg> {words}"#)
    };
    let (keys, style) = (keys.map(key).join("\n"), include_str!("style.css"));
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Search tree of {title}</title>
<style>
{style}</style>
<header>
<h1>Search tree of {title}</h1>
<p>{summary}. Point at a node for its counts.</p>
<ul>
{keys}
</ul>
</header>
<main tabindex="0"><svg width="{width:.0}" height="{height:.0}" role="img" aria-label="The search tree">
{nodes}</svg></main>
</html>
"#
    )
}

fn describe(counts: Counts) -> String {
    format!(
        "{} to depth {}: {} failed, and {}",
        plural(counts.nodes as usize, "node"),
        count(counts.depth as u64),
        count(counts.failures),
        plural(counts.solutions as usize, "solution"),
    )
}

/// It grows with the logarithm of the nodes.
fn triangle(class: &str, nodes: u64) -> String {
    let half = (7.0 + (nodes as f64).log10() * 1.5).min(NARROWEST / 2.0);
    format!(r#"<path class="{class} folded" d="M0-6l{half:.1} 14h-{:.1}z"/>"#, 2.0 * half)
}

fn place(tree: &Subtree, pass: String, name: &dyn Fn(Var) -> String) -> Placed<Mark> {
    let mut passes = 0;
    let children = tree.children.iter().map(|child| {
        let first = passes + 1;
        passes += child.passes;
        let pass = match child.passes {
            0 => String::new(),
            1 => format!("pass {first}"),
            _ => format!("passes {first}–{passes}"),
        };
        place(child, pass, name)
    });
    let children = children.collect();
    let mark = mark(tree, pass, name);
    let characters = mark.above.chars().count().max(mark.below.chars().count());
    Placed::new(mark, (CHARACTER * characters as f64 + 8.0).max(NARROWEST), children)
}

fn mark(tree: &Subtree, pass: String, name: &dyn Fn(Var) -> String) -> Mark {
    let listed = tree.decisions.iter().take(MOST_LISTED);
    let mut listed: Vec<_> = listed.map(|d| d.display(name(d.var())).to_string()).collect();
    let above = match (listed.first(), tree.skipped) {
        (first, 0) => first.cloned().unwrap_or(pass),
        (first, more) => format!("{} and {} more", first.map_or("one", |first| first), count(more)),
    };
    listed.extend((tree.decisions.len() > MOST_LISTED).then(|| "…".into()));
    listed.push(describe(tree.counts));

    let has_solution = tree.counts.solutions > 0;
    let (shape, below) = match tree.kind {
        _ if tree.is_folded() => {
            let class = if has_solution { "solved" } else { "failed" };
            (triangle(class, tree.counts.nodes), count(tree.counts.nodes))
        }
        NodeKind::Solution(objective) => {
            (SOLUTION.into(), objective.map(|value| value.to_string()).unwrap_or_default())
        }
        NodeKind::Failure => (FAILURE.into(), String::new()),
        _ => (CHOICE.into(), String::new()),
    };
    let tooltip = Vec::from_iter(listed.iter().map(|line| escape(line))).join("\n");
    Mark { above, shape, below, tooltip, is_dive: tree.skipped > 0, has_solution }
}

fn paint(placed: &Placed<Mark>, (x, y): (f64, f64), svg: &mut String) {
    for child in &placed.children {
        let Mark { is_dive, has_solution, .. } = child.item;
        let class = [if is_dive { " dive" } else { "" }, if has_solution { " way" } else { "" }];
        // An edge ends above its label.
        let (across, down) = (child.offset, LEVEL - 23.0);
        *svg += &format!(
            "<path class=\"edge{}\" d=\"M{x:.0} {y}l{across:.0} {down}\"/>\n",
            class.concat()
        );
        paint(child, (x + child.offset, y + LEVEL), svg);
    }
    let Mark { above, shape, below, tooltip, .. } = &placed.item;
    let label = |y: i32, text: &str| match text {
        "" => String::new(),
        _ => format!("<text y=\"{y}\">{}</text>", escape(text)),
    };
    let (above, below) = (label(-11, above), label(20, below));
    *svg += &format!(
        "<g transform=\"translate({x:.0} {y})\"><title>{tooltip}</title>{shape}{above}{below}</g>\n"
    );
}
