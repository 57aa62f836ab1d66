//! The options that choose a part of a suite.

use std::collections::BTreeSet;

use anyhow::Result;

use crate::allocator::SYSTEM;
use crate::suite::plan::{Cell, Plan};
use crate::text;

#[derive(clap::Args)]
#[command(next_help_heading = "Filters, each a list with commas")]
pub(super) struct Filter {
    /// Only these benchmarks
    #[arg(long, value_delimiter = ',')]
    benchmark: Vec<String>,
    /// Only these sizes
    #[arg(long, value_delimiter = ',')]
    size: Vec<String>,
    /// Only these variants
    #[arg(long, value_delimiter = ',')]
    variant: Vec<String>,
    /// Only these solvers
    #[arg(long, value_delimiter = ',')]
    solver: Vec<String>,
    /// Only these allocators
    #[arg(long, value_delimiter = ',')]
    allocator: Vec<String>,
    /// Only these experiments
    #[arg(long, value_delimiter = ',')]
    experiment: Vec<String>,
}

impl Filter {
    /// Whether each cell passes.
    pub(super) fn cells(&self, plan: &Plan) -> Result<Vec<bool>> {
        let mut chosen = vec![true; plan.cells.len()];
        let mut keep = |what, wanted: &[String], of: &dyn Fn(&Cell) -> Vec<String>| {
            if wanted.is_empty() {
                return Ok(());
            }
            let present: BTreeSet<_> = plan.cells.iter().flat_map(of).collect();
            if let Some(name) = wanted.iter().find(|name| !present.contains(*name)) {
                let accepted = present.iter().map(String::as_str).filter(|name| !name.is_empty());
                return Err(text::unknown(what, name, accepted));
            }
            for (cell, chosen) in plan.cells.iter().zip(&mut chosen) {
                *chosen &= of(cell).iter().any(|name| wanted.contains(name));
            }
            Ok(())
        };
        let label = |cell: &Cell| plan.tasks[cell.task].row();
        keep("benchmark", &self.benchmark, &|cell| vec![label(cell).benchmark])?;
        keep("size", &self.size, &|cell| vec![label(cell).size.to_string()])?;
        keep("variant", &self.variant, &|cell| vec![label(cell).variant])?;
        keep("solver", &self.solver, &|cell| {
            vec![cell.solver.clone(), plan.solvers[&cell.solver].family.clone()]
        })?;
        keep("allocator", &self.allocator, &|cell| {
            vec![cell.allocator.clone().map_or(SYSTEM.into(), |a| a.name)]
        })?;
        keep("experiment", &self.experiment, &|cell| vec![cell.experiment.clone()])?;
        Ok(chosen)
    }
}
