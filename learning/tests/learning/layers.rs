//! Each module uses only those above it in the table of `lib.rs`, so a reader can go down that table.

use std::fs;
use std::path::Path;

fn code(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| code(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path.with_extension("rs")).unwrap(),
    }
}

#[test]
fn each_module_uses_only_those_before_it() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let root = code(&source.join("lib"));
    let row = |line| Some(str::strip_prefix(line, "//! | `")?.split_once('`')?.0);
    let layers: Vec<_> = root.lines().filter_map(row).collect();
    assert_eq!(layers.len(), root.lines().filter(|line| line.starts_with("mod ")).count());
    for (rank, layer) in layers.iter().enumerate() {
        let code = code(&source.join(layer));
        for path in code.lines().filter_map(|line| line.strip_prefix("use crate::")) {
            let used = path.split([':', ';']).next().unwrap();
            assert!(layers[..=rank].contains(&used), "{layer} uses crate::{used}");
        }
    }
}
