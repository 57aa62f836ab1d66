//! Writes a document into a folder.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::Document;
use super::html::{self, GENERATOR};
use super::latex::ARTICLE_PT;
use super::runs::Links;

impl Document {
    /// Writes `index.html`, `pages/`, `report.md`, `tables/` and `plots/` in `folder`, in place of
    /// an earlier document's, and returns the lead page's path.
    pub fn write(&self, folder: &Path) -> Result<PathBuf> {
        self.write_within(folder, ARTICLE_PT)
    }

    /// The same, with LaTeX tables of at most `width_pt`.
    pub(crate) fn write_within(&self, folder: &Path, width_pt: f64) -> Result<PathBuf> {
        let page = folder.join("index.html");
        let earlier = read_own(&page)?;
        for section in self.pages() {
            read_own(&page_path(folder, &section.id))?;
        }
        remove_listed(folder, &earlier);
        let links = Links::of(self);
        write(&page, &self.lead_page(&links))?;
        let pages = folder.canonicalize()?.join("pages");
        for section in self.pages() {
            write(&page_path(folder, &section.id), &self.page_of(section, &links, &pages))?;
        }
        write(&folder.join("report.md"), &self.to_markdown())?;
        for table in self.tables() {
            let stem = folder.join("tables").join(&table.id);
            write(&stem.with_extension("md"), &table.to_markdown())?;
            write(&stem.with_extension("tex"), &table.to_latex_within(width_pt))?;
            write(&stem.with_extension("csv"), &table.to_csv()?)?;
        }
        for drawing in self.plots() {
            let stem = folder.join("plots").join(&drawing.plot.id);
            write(&stem.with_extension("svg"), &html::svg(drawing, &links, "../"))?;
            if let Some((latex, data)) = &drawing.source {
                write(&stem.with_extension("tex"), latex)?;
                write(&stem.with_extension("csv"), &data.to_csv()?)?;
            }
        }
        Ok(page)
    }
}

fn write(path: &Path, text: &str) -> Result<()> {
    path.parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::write(path, text))
        .with_context(|| format!("cannot write {}", path.display()))
}

fn page_path(folder: &Path, id: &str) -> PathBuf {
    folder.join(format!("pages/{id}.html"))
}

/// An earlier report's `page`, or nothing if there is no such file.
fn read_own(page: &Path) -> Result<String> {
    let text = String::from_utf8_lossy(&fs::read(page).unwrap_or_default()).into_owned();
    ensure!(
        text.is_empty() || text.contains(GENERATOR),
        "{} is not a report and would be overwritten; choose another folder",
        page.display()
    );
    Ok(text)
}

/// Removes the tables, plots and pages that an earlier `page` lists, so that none goes stale
/// beside the new ones. Other files stay.
fn remove_listed(folder: &Path, page: &str) {
    let listed = |kind: &str| -> Vec<String> {
        let in_slug = |c: &char| c.is_ascii_alphanumeric() || matches!(c, '-' | '_');
        let id = |rest: &str| rest.chars().take_while(in_slug).collect();
        page.split(&format!(" data-{kind}=\"")).skip(1).map(id).collect()
    };
    // A file may be gone already; a folder that cannot be written fails next.
    for (mark, kind, extensions) in [
        ("table", "table", &["md", "tex", "csv"][..]),
        ("plot", "plot", &["svg"]),
        ("source", "plot", &["tex", "csv"]),
    ] {
        for id in listed(mark) {
            for extension in extensions {
                let _ = fs::remove_file(folder.join(format!("{kind}s/{id}.{extension}")));
            }
        }
    }
    for path in listed("page").iter().map(|id| page_path(folder, id)) {
        if let Ok(further) = read_own(&path) {
            let _ = fs::remove_file(path);
            remove_listed(folder, &further);
        }
    }
}
