//! The library's layers point one way, and none of them names a benchmark of its first client.

mod common;

use std::fs;
use std::path::{Path, PathBuf};

use common::Lab;

/// The library's files, each with its module's path and its code, less comments and tests.
fn library() -> Vec<(Vec<String>, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut folders, mut found) = (vec![PathBuf::new()], Vec::new());
    while let Some(folder) = folders.pop() {
        for entry in root.join(&folder).read_dir().unwrap() {
            let path = folder.join(entry.unwrap().file_name());
            let stem = path.with_extension("").display().to_string();
            if ["paper", "main", "lib"].contains(&&*stem) || stem.ends_with("/tests") {
                continue;
            }
            let Ok(text) = fs::read_to_string(root.join(&path)) else {
                folders.push(path);
                continue;
            };
            let lines = text.lines().take_while(|line| !line.starts_with("mod tests {"));
            let code = lines.map(|line| line.split("//").next().unwrap()).collect();
            found
                .push((stem.trim_end_matches("/mod").split('/').map(String::from).collect(), code));
        }
    }
    found
}

#[test]
fn each_layer_uses_only_those_above_it_in_the_crates_table() {
    let rows =
        include_str!("../src/lib.rs").lines().filter_map(|line| line.strip_prefix("//! | `"));
    let layers = Vec::from_iter(rows.map(|row| row.split('`').next().unwrap()));
    let mut uses = 0;
    for (module, code) in library() {
        let rank = layers.iter().position(|layer| *layer == module[0]);
        let rank = rank.unwrap_or_else(|| panic!("{} is not in the table of lib.rs", module[0]));
        let code = code.replace(&"super::".repeat(module.len()), "crate::");
        for path in code.split("crate::").skip(1) {
            let used = path.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
            assert!(layers[..=rank].contains(&used), "{module:?} uses crate::{used}");
            uses += 1;
        }
    }
    assert!(uses > 100, "only {uses} paths were seen");
}

#[test]
fn each_part_of_a_suite_uses_only_those_above_it_in_its_table() {
    let rows =
        include_str!("../src/suite/mod.rs").lines().filter_map(|l| l.strip_prefix("//! | `"));
    let parts = Vec::from_iter(rows.map(|row| row.split('`').next().unwrap()));
    let mut uses = 0;
    for (module, code) in library().iter().filter(|file| file.0[0] == "suite" && file.0.len() > 1) {
        let rank = parts.iter().position(|part| *part == module[1]).expect("it is in the table");
        let code = code.replace(&"super::".repeat(module.len() - 1), "crate::suite::");
        // A name that the folder exports could be anyone's, so it fails too.
        for path in code.split("crate::suite::").skip(1) {
            let used = path.split([':', ';']).next().unwrap();
            assert!(parts[..=rank].contains(&used), "{module:?} uses suite::{used:.30}");
            uses += 1;
        }
    }
    assert!(uses > 25, "only {uses} paths were seen");
}

#[test]
fn the_library_names_no_benchmark() {
    let listing = Lab::new().bench("list").expect(0).stdout;
    let rows = listing.lines().skip(1).take_while(|line| !line.is_empty());
    let names = Vec::from_iter(rows.map(|row| format!("{:?}", row.split(' ').next().unwrap())));
    assert!(names.contains(&"\"golomb\"".into()));
    for (module, code) in library() {
        for name in &names {
            assert!(!code.contains(name), "{module:?} names {name}");
        }
    }
}

/// The library is empty there, and the command one line, so no dependency can stop the build.
#[test]
fn off_linux_the_harness_has_no_dependency() {
    for target in ["aarch64-apple-darwin", "x86_64-pc-windows-msvc"] {
        let mut cargo = std::process::Command::new(env!("CARGO"));
        cargo.args(["tree", "--locked", "--package=microcp-bench", "--target", target]);
        let tree = common::Output::of(&mut cargo).expect(0).stdout;
        assert_eq!(tree.lines().count(), 1, "{tree}");
    }
}
