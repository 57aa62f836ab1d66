//! The runs behind a document's figures, and the links that lead to them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::escape::html as escape;
use super::{Block, Document};
use crate::files::relative;
use crate::results::Row;

/// Tells a run from all others in one report. Its number does not, since folders can be merged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RunId(usize);

impl RunId {
    pub(crate) fn of(row: &Row) -> Self {
        Self(std::ptr::from_ref(row).addr())
    }
}

/// What a page shows of one run.
pub(crate) struct Run {
    pub id: RunId,
    pub title: String,
    pub facts: String,
    pub listings: Vec<Listing>,
}

/// A command or an output.
pub(crate) struct Listing {
    pub name: &'static str,
    pub text: String,
    /// The absolute path of a file that has all of it, if the text does not.
    pub whole: Option<PathBuf>,
}

/// The page of each run, and its place there.
pub(super) struct Links<'a>(HashMap<RunId, (&'a str, usize)>);

impl<'a> Links<'a> {
    pub fn of(document: &'a Document) -> Self {
        let mut links = HashMap::new();
        for section in &document.sections {
            for block in &section.blocks {
                if let Block::Runs(runs) = block {
                    links.extend(
                        runs.iter().enumerate().map(|(at, run)| (run.id, (&*section.id, at))),
                    );
                }
            }
        }
        Self(links)
    }

    /// `content` as a link to the run, from a file that `root` leads to the report's folder.
    pub fn around(&self, content: String, run: RunId, root: &str) -> String {
        match self.0.get(&run) {
            Some((page, at)) => format!("<a href=\"{root}pages/{page}.html#r{at}\">{content}</a>"),
            None => content,
        }
    }
}

/// The runs as HTML, for a page in the absolute path `folder`.
pub(super) fn html(runs: &[Run], folder: &Path) -> String {
    let listing = |Listing { name, text, whole }: &Listing| {
        let link = whole.as_ref().map(|file| {
            format!(" <a class=log href=\"{}\">all of it</a>", url(&relative(folder, file)))
        });
        let lines = Vec::from_iter(text.lines().map(escape)).join("\n");
        format!("<h4>{name}{}</h4><pre tabindex=0>{lines}</pre>", link.unwrap_or_default())
    };
    let run = |(at, run): (usize, &Run)| {
        let [title, facts] = [&run.title, &run.facts].map(|text| escape(text));
        let listings = String::from_iter(run.listings.iter().map(listing));
        format!("<article id=r{at}><h3>{title}</h3><p>{facts}</p>{listings}</article>\n")
    };
    runs.iter().enumerate().map(run).collect()
}

fn url(path: &Path) -> String {
    let encode = |&byte: &u8| match byte.is_ascii_alphanumeric() || b"/._-".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    path.as_os_str().as_encoded_bytes().iter().map(encode).collect()
}
