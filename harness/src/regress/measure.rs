//! Runs a suite on several builds in turns, into one results folder.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::builder::Build;
use crate::benchmark::Catalog;
use crate::measure::cachegrind::Detail;
use crate::measure::processes;
use crate::report::cells::group;
use crate::results::{Folder, Metadata, Mode, Results, Row};
use crate::run::{IfOutdated, Progress, Runner, Study, local, metadata};
use crate::solvers::Solver;
use crate::suite::Suite;
use crate::suite::plan::{BUILT_IN_SOLVER, Cell, Plan, Run};

#[derive(clap::Args)]
#[group(id = "measure")]
pub struct Options {
    /// What to measure: a built-in suite or a TOML file
    #[arg(long, default_value = "regress")]
    suite: PathBuf,
}

/// A suite that has been checked, and waits for the builds.
pub struct Trial {
    suite: Suite,
    plan: Plan,
}

impl Trial {
    pub fn new(catalog: &Catalog, options: &Options) -> Result<Self> {
        let suite = Suite::load(catalog, &options.suite)?;
        let mut plan = Plan::new(catalog, &suite)?;
        plan.cells.retain(|cell| cell.solver == BUILT_IN_SOLVER);
        ensure!(!plan.cells.is_empty(), "the suite has nothing for {BUILT_IN_SOLVER} to run");
        Ok(Self { suite, plan })
    }

    /// Times every build on every problem, and counts its instructions.
    pub fn run(self, builds: &[Build], out: &Path) -> Result<Results> {
        let plan = with_builds(self.plan, builds);
        let mut all = plan.runs(true);
        let wanted = Metadata { jobs: 1, ..metadata(&self.suite, &plan)? };
        let study = Study { suite: &self.suite, plan: &plan, wanted };
        let mut folder = study.open(out, &mut all, IfOutdated::SetAside)?;
        let (timed, simulated): (Vec<Run>, _) = all.iter().partition(|r| r.mode == Mode::Timed);

        // The first round shows what each build can run, and whether there are hardware counters.
        let (first, rest): (Vec<Run>, _) = timed.iter().partition(|run| run.repetition == 1);
        execute(&Runner::new(plan.clone(), &first)?, first, &mut folder, 1)?;
        let finished = || folder.rows.iter().filter(|row| row.status.finished());
        let cell = |row: &Row| Some(all.iter().find(|run| run.id == row.run)?.cell);
        let problems = group(finished().filter_map(cell), |&cell| plan.cells[cell].task);
        let comparable = problems.into_iter().filter(|cells| cells.len() > 1);
        let working: HashSet<usize> = comparable.flatten().collect();
        let counted = finished().all(|row| row.instructions.is_some());
        let [rest, simulated] = [rest, if counted { Vec::new() } else { simulated }].map(|runs| {
            let runs = runs.into_iter().filter(|run| working.contains(&run.cell));
            runs.collect::<Vec<_>>()
        });

        let mut runner = Runner::new(plan, &simulated)?;
        runner.detail = Detail::Instructions;
        execute(&runner, rest, &mut folder, 1)?;
        // Simulated counts do not depend on the load.
        let cores = processes::allowed_cpus().len().clamp(1, 16);
        execute(&runner, simulated, &mut folder, cores as u16)?;
        let mut results = Results::open(out)?;
        results.rows.iter_mut().for_each(|row| runner.plan.site.catalog.compare(row));
        Ok(results)
    }
}

/// Puts `builds` in the place of the built-in solver.
fn with_builds(plan: Plan, builds: &[Build]) -> Plan {
    let solvers = builds.iter().map(|build| {
        let solver = Solver {
            command: vec![build.executable.display().to_string(), "solve".into()],
            ..plan.solvers[BUILT_IN_SOLVER].clone()
        };
        (build.name.clone(), solver)
    });
    let cells = plan.cells.iter().flat_map(|cell| {
        builds.iter().map(|build| Cell {
            id: format!("{}-{}", cell.id, build.name),
            solver: build.name.clone(),
            modes: vec![Mode::Timed],
            ..cell.clone()
        })
    });
    Plan { solvers: solvers.collect(), cells: cells.collect(), ..plan }
}

fn execute(runner: &Runner, mut runs: Vec<Run>, folder: &mut Folder, jobs: u16) -> Result<()> {
    runs.retain(|run| !folder.has(run.id));
    let mut progress = Progress::new(folder.rows.len(), &runs);
    let pin = Vec::new();
    let options = local::Options { jobs, pin };
    local::execute(runner, &runs, folder, &mut progress, &options)
}
