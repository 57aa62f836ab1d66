//! The layers point one way, and so the kernel names no variable, domain or constraint.

use std::fs;
use std::path::{Path, PathBuf};

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// The modules in the order of the table in the crate's doc.
fn layers() -> Vec<String> {
    let root = fs::read_to_string(source().join("lib.rs")).unwrap();
    let name = |line: &str| Some(line.strip_prefix("//! | [`")?.split_once('`')?.0.to_owned());
    root.lines().filter_map(name).collect()
}

fn files(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| files(entry.unwrap().path())).collect(),
        Err(_) => vec![path],
    }
}

/// What follows each path to the crate's root in code that is `depth` modules down.
/// A group or a glob there gives an empty name.
fn names_from_root(code: &str, depth: usize) -> Vec<String> {
    let lines = code.lines().map(|line| line.split("//").next().unwrap());
    let code = lines.collect::<String>().replace(&"super::".repeat(depth), "crate::");
    let name = |rest: &str| rest.chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect();
    code.split("crate::").skip(1).map(name).collect()
}

#[test]
fn each_layer_uses_only_those_before_it() {
    let layers = layers();
    assert_eq!(layers[..3], ["kernel", "fd", "propagators"]);
    for file in files(source()).iter().filter(|file| !file.ends_with("lib.rs")) {
        let module = file.strip_prefix(source()).unwrap().with_extension("");
        let path: Vec<_> = module
            .iter()
            .map(|part| part.to_str().unwrap())
            .filter(|&part| part != "mod")
            .collect();
        let rank = layers.iter().position(|layer| layer == path[0]);
        let rank = rank.unwrap_or_else(|| panic!("{} is not in the table of lib.rs", path[0]));
        for name in names_from_root(&fs::read_to_string(file).unwrap(), path.len()) {
            assert!(layers[..=rank].contains(&name), "{} uses crate::{name}", file.display());
        }
    }
}

#[test]
fn the_explorer_knows_only_the_kernel() {
    let code = fs::read_to_string(source().join("search/explorer.rs")).unwrap();
    // At depth 1, even its siblings count.
    assert_eq!(names_from_root(&code, 1), ["kernel"]);
}

#[test]
fn every_way_to_reach_a_sibling_is_seen() {
    let code = "use crate::fd::IntVar; // crate::search\nuse super::Cell;\nuse crate::{fd};\nlet x = super::super::model::sum();";
    assert_eq!(names_from_root(code, 2), ["fd", "", "model"]);
}
