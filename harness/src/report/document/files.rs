//! Writes a document into a folder.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::Document;
use super::html::GENERATOR;

impl Document {
    /// Writes `index.html`, `report.md`, `tables/` and `plots/` in `folder`, in place of an
    /// earlier document's, and returns the page's path.
    pub fn write(&self, folder: &Path) -> Result<PathBuf> {
        let page = folder.join("index.html");
        remove_exhibits(folder, &page)?;
        write(&page, &self.to_html())?;
        write(&folder.join("report.md"), &self.to_markdown())?;
        for table in self.tables() {
            let stem = folder.join("tables").join(&table.id);
            write(&stem.with_extension("md"), &table.to_markdown())?;
            write(&stem.with_extension("tex"), &table.to_latex())?;
            write(&stem.with_extension("csv"), &table.to_csv()?)?;
        }
        for plot in self.plots() {
            write(&folder.join(format!("plots/{}.svg", plot.id)), &plot.svg)?;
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

/// Removes the tables and plots that the earlier `page` lists, so that none goes stale beside
/// the new ones. Other files stay.
fn remove_exhibits(folder: &Path, page: &Path) -> Result<()> {
    let earlier = fs::read(page).unwrap_or_default();
    let earlier = String::from_utf8_lossy(&earlier);
    ensure!(
        earlier.is_empty() || earlier.contains(GENERATOR),
        "{} is not a report and would be overwritten; choose another folder",
        page.display()
    );
    for (kind, extensions) in [("table", &["md", "tex", "csv"][..]), ("plot", &["svg"])] {
        for rest in earlier.split(&format!(" data-{kind}=\"")).skip(1) {
            let in_slug = |c: &char| c.is_ascii_alphanumeric() || matches!(c, '-' | '_');
            let id: String = rest.chars().take_while(in_slug).collect();
            for extension in extensions {
                // It may be gone already; a folder that cannot be written fails next.
                let _ = fs::remove_file(folder.join(format!("{kind}s/{id}.{extension}")));
            }
        }
    }
    Ok(())
}
