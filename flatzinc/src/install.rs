//! Makes the solver known to the MiniZinc driver.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};
use serde_json::json;

const LIBRARY_FOLDER: &str = "microcp-mznlib";

macro_rules! library {
    ($($name:literal)*) => {
        &[$((concat!($name, ".mzn"), include_str!(concat!("../mznlib/", $name, ".mzn")))),*]
    };
}

/// The files of `mznlib/`, built in so that installing needs no checkout.
const LIBRARY: &[(&str, &str)] = library! {
    "fzn_all_different_int"
    "fzn_bin_packing"
    "fzn_bin_packing_capa"
    "fzn_bin_packing_load"
    "fzn_circuit"
    "fzn_cumulative"
    "fzn_disjunctive"
    "fzn_disjunctive_strict"
    "fzn_global_cardinality"
    "fzn_global_cardinality_low_up"
    "fzn_inverse"
    "fzn_knapsack"
    "fzn_regular"
    "fzn_regular_set"
    "fzn_table_bool"
    "fzn_table_int"
    "microcp"
    "redefinitions-2.0"
    "redefinitions-2.2.1"
    "redefinitions"
};

/// The folder in which MiniZinc looks for a user's own solvers.
fn user_folder() -> Result<PathBuf> {
    let folder = if cfg!(windows) {
        env::var_os("APPDATA").map(|data| Path::new(&data).join("MiniZinc"))
    } else {
        env::home_dir().map(|home| home.join(".minizinc"))
    };
    let folder = folder.context("there is no home folder; give --install-minizinc a folder")?;
    Ok(folder.join("solvers"))
}

/// Writes the library and a configuration that names this executable, and says how to use them.
pub fn install(folder: Option<&Path>) -> Result<String> {
    let target = match folder {
        Some(folder) => std::path::absolute(folder)?,
        None => user_folder()?,
    };
    let executable = env::current_exe().context("cannot find the path of this executable")?;
    let configuration = json!({
        "id": "org.microcp.microcp",
        "name": "microcp",
        "description": env!("CARGO_PKG_DESCRIPTION"),
        "version": env!("CARGO_PKG_VERSION"),
        "executable": executable.to_str().context("the path of this executable is not UTF-8")?,
        "mznlib": LIBRARY_FOLDER,
        "tags": ["cp", "int", "restart"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t", "-v"],
        "extraFlags": [["--engine", "Search with one engine only", "opt:learning:propagation", "propagation"]],
        "supportsMzn": false,
        "supportsFzn": true,
        "needsSolns2Out": true,
    });

    let library = target.join(LIBRARY_FOLDER);
    fs::create_dir_all(&library).with_context(|| format!("cannot make {}", library.display()))?;
    for (name, text) in LIBRARY {
        write(&library.join(name), text)?;
    }
    // Last, so that the driver never sees a solver with half a library.
    let path = target.join("microcp.msc");
    write(&path, &format!("{configuration:#}\n"))?;

    let search_path = match folder {
        Some(_) => format!("MZN_SOLVER_PATH='{}' ", target.display()),
        None => String::new(),
    };
    let path = path.display();
    Ok(format!(
        "Wrote {path}. Solve a model with\n  {search_path}minizinc --solver microcp model.mzn data.dzn\n"
    ))
}

fn write(path: &Path, text: &str) -> Result<()> {
    fs::write(path, text).with_context(|| format!("cannot write {}", path.display()))
}

#[test]
fn every_file_of_the_library_is_built_in() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("mznlib");
    for entry in fs::read_dir(folder).unwrap() {
        let file = entry.unwrap().file_name();
        assert!(LIBRARY.iter().any(|(name, _)| file == *name), "{file:?}");
    }
}
