//! Makes the solver known to the MiniZinc driver.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};
use serde_json::json;

const LIBRARY_FOLDER: &str = "microcp-mznlib";

macro_rules! library {
    ($($name:literal)*) => {
        &[$((concat!($name, ".mzn"), include_str!(concat!("../../mznlib/", $name, ".mzn")))),*]
    };
}

/// The files of `mznlib/`, built in so that installing needs no checkout.
const LIBRARY: &[(&str, &str)] = library! {
    "experimental/assume/fzn_assume" "fzn_all_different_int" "fzn_alldifferent_except"
    "fzn_arg_max_bool" "fzn_arg_max_bool_opt" "fzn_arg_max_int" "fzn_arg_min_bool"
    "fzn_arg_min_bool_opt" "fzn_arg_min_int" "fzn_arg_val_bool_opt" "fzn_arg_val_int_opt"
    "fzn_bin_packing" "fzn_bin_packing_capa" "fzn_bin_packing_capa_opt" "fzn_bin_packing_load"
    "fzn_bin_packing_load_opt" "fzn_bin_packing_reif" "fzn_circuit" "fzn_circuit_reif"
    "fzn_connected_reif" "fzn_cost_mdd_reif" "fzn_cost_regular_reif" "fzn_cumulative"
    "fzn_cumulative_opt" "fzn_cumulatives" "fzn_dag" "fzn_dag_reif" "fzn_dconnected_reif"
    "fzn_diffn" "fzn_diffn_k" "fzn_diffn_nonstrict" "fzn_diffn_nonstrict_k" "fzn_disjunctive"
    "fzn_disjunctive_opt" "fzn_disjunctive_strict" "fzn_disjunctive_strict_opt"
    "fzn_dpath_enum_reif" "fzn_dreachable_enum_reif" "fzn_dreachable_int_reif" "fzn_dsteiner_reif"
    "fzn_dtree_enum_reif" "fzn_dtree_int_reif" "fzn_dwst_reif" "fzn_global_cardinality"
    "fzn_global_cardinality_closed" "fzn_global_cardinality_low_up"
    "fzn_global_cardinality_low_up_closed" "fzn_global_cardinality_low_up_closed_reif"
    "fzn_global_cardinality_reif" "fzn_if_then_else_float" "fzn_if_then_else_var_float"
    "fzn_inverse" "fzn_inverse_opt" "fzn_knapsack" "fzn_lex_less_bool" "fzn_lex_less_int"
    "fzn_lex_lesseq_bool" "fzn_lex_lesseq_int" "fzn_mdd_nondet_reif" "fzn_nvalue" "fzn_nvalue_reif"
    "fzn_path_enum_reif" "fzn_path_int_reif" "fzn_reachable_enum_reif" "fzn_reachable_int_reif"
    "fzn_regular" "fzn_regular_nfa_reif" "fzn_regular_nfa_set_reif" "fzn_regular_reif"
    "fzn_regular_set" "fzn_regular_set_reif" "fzn_seq_precede_chain_int"
    "fzn_seq_precede_chain_int_reif" "fzn_seq_precede_chain_set" "fzn_seq_precede_chain_set_reif"
    "fzn_sliding_sum_reif" "fzn_sort_reif" "fzn_span_reif" "fzn_steiner_reif" "fzn_subcircuit"
    "fzn_subcircuit_reif" "fzn_sum_set_reif" "fzn_symmetric_all_different_reif" "fzn_table_bool"
    "fzn_table_bool_reif" "fzn_table_int" "fzn_table_int_opt" "fzn_tree_enum_reif"
    "fzn_tree_int_reif" "fzn_value_precede_chain_int" "fzn_value_precede_chain_int_reif"
    "fzn_value_precede_chain_set_reif" "fzn_value_precede_int" "fzn_value_precede_int_reif"
    "fzn_value_precede_set_reif" "fzn_wst_reif" "microcp" "microcp_graphs" "nosets" "redefinitions"
    "redefinitions-2.0" "redefinitions-2.1" "redefinitions-2.2.1"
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
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t", "-v", "--cp-profiler"],
        "extraFlags": [
            ["--engine", "The engine to search with", "opt:auto:learning:propagation", "auto"],
            ["--gap", "Stop once the objective is within this fraction of the bound", "float", "0.0"],
            ["--deterministic", "Repeat exactly on any number of threads", "bool", "false"],
            ["--set", "Parameters as NAME=VALUE, with commas between; `fzn-microcp --parameters` lists them", "string", ""],
        ],
        "supportsMzn": false,
        "supportsFzn": true,
        "needsSolns2Out": true,
    });

    let library = target.join(LIBRARY_FOLDER);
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
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    fs::write(path, text).with_context(|| format!("cannot write {}", path.display()))
}

#[test]
fn every_file_of_the_library_is_built_in() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("mznlib");
    let mut paths = vec![root.clone()];
    while let Some(path) = paths.pop() {
        match fs::read_dir(&path) {
            Ok(entries) => paths.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => assert!(LIBRARY.iter().any(|(name, _)| path == root.join(name)), "{path:?}"),
        }
    }
}
