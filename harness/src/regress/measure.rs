//! Runs a suite on several builds in turns, into one results folder.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::builder::{self, Build, Builder};
use super::instructions::are_counted_exactly;
use crate::benchmark::Catalog;
use crate::files::drop_from_cache;
use crate::measure::cachegrind::Detail;
use crate::measure::processes;
use crate::report::cells::{self, group};
use crate::results::{Folder, IfLocked, Metadata, Mode, Results};
use crate::run::{IfOutdated, Progress, Runner, Study, local, metadata};
use crate::solvers::Solver;
use crate::suite::Suite;
use crate::suite::plan::{Cell, Plan, Run};
use crate::text::join;

/// Stands between the names of a build and of a solver, where the suite has several.
pub const SEPARATOR: &str = ": ";
/// Enough pairs for an interval of their times.
const REPETITIONS: u32 = 8;

#[derive(clap::Args)]
#[group(id = "measure")]
pub struct Options {
    /// What to measure: a built-in suite or a TOML file
    #[arg(long, default_value = "regress")]
    suite: PathBuf,
    #[command(flatten)]
    pub builder: builder::Options,
}

impl Options {
    pub fn suite(&self, catalog: &Catalog) -> Result<Suite> {
        let mut suite = Suite::load(catalog, &self.suite)?;
        suite.file.repetitions.get_or_insert(REPETITIONS);
        Ok(suite)
    }
}

/// A suite that has been checked, and waits for the builds.
pub struct Trial {
    suite: Suite,
    plan: Plan,
}

impl Trial {
    /// Keeps the solvers that `builder` makes.
    pub fn new(catalog: &Catalog, suite: Suite, builder: &dyn Builder) -> Result<Self> {
        let (mut plan, mut others) = (Plan::new(catalog, &suite)?, Vec::new());
        plan.solvers.retain(|name, solver| {
            let guarded = builder.guards(name, solver);
            guarded.map_err(|why| others.push(format!("`{name}`, since {why}"))).is_ok()
        });
        let others = join(others, "; ");
        ensure!(
            !plan.solvers.is_empty(),
            "the suite has no solver to guard: it leaves out {others}"
        );
        plan.skipped.extend((!others.is_empty()).then(|| format!("Running without {others}.")));
        plan.skipped.iter().for_each(|line| note!("{line}"));
        plan.cells.retain(|cell| plan.solvers.contains_key(&cell.solver));
        Ok(Self { suite, plan })
    }

    /// Times every build on every problem, and counts its instructions.
    pub fn run(self, builds: &[Build], out: &Path) -> Result<Results> {
        let mut plan = with_builds(self.plan, builds);
        plan.site.cache = std::path::absolute(out.join(&plan.site.cache))?;
        let mut all = plan.runs(true);
        let wanted = Metadata { jobs: 1, ..metadata(&self.suite, &plan)? };
        let study = Study { suite: &self.suite, plan: &plan, wanted, if_locked: IfLocked::Refuse };
        let mut folder = study.open(out, &mut all, IfOutdated::SetAside)?;
        let (timed, simulated): (Vec<Run>, _) = all.iter().partition(|r| r.mode == Mode::Timed);

        // The first round shows what each build can run.
        let (first, rest): (Vec<Run>, _) = timed.iter().partition(|run| run.repetition == 1);
        let runner = Runner::new(plan, &timed)?;
        runner.refresh(&mut folder, 1)?;
        // Resident memory counts a program's code, by an amount that depends on how its file came to be cached.
        runner.plan.solvers.values().flat_map(Solver::files).for_each(drop_from_cache);
        execute(&runner, first, &mut folder, 1)?;
        let cell_of = HashMap::<_, _>::from_iter(all.iter().map(|run| (run.id, run.cell)));
        let finished = folder.rows.iter().filter(|row| row.status.finished());
        let finished = finished.filter_map(|row| cell_of.get(&row.run).copied());
        // The builds of one cell stand together.
        let alike = group(finished, |cell| cell / builds.len());
        let working: HashSet<usize> = alike.into_iter().filter(|c| c.len() > 1).flatten().collect();
        let [rest, simulated] = [rest, simulated]
            .map(|runs| Vec::from_iter(runs.into_iter().filter(|run| working.contains(&run.cell))));
        execute(&runner, rest, &mut folder, 1)?;

        if !cells::Cell::all(&folder.rows).iter().all(are_counted_exactly) {
            let mut runner = Runner::new(runner.plan.clone(), &simulated)
                .context("this machine does not count instructions exactly")?;
            runner.detail = Detail::Instructions;
            // Simulated counts do not depend on the load.
            let cores = processes::allowed_cpus().len().clamp(1, 16);
            execute(&runner, simulated, &mut folder, cores as u16)?;
        }
        let mut results = Results::open(out)?;
        results.rows.iter_mut().for_each(|row| runner.plan.site.catalog.compare(row));
        results.cross_check();
        Ok(results)
    }
}

/// Puts `builds` in the place of each solver.
fn with_builds(plan: Plan, builds: &[Build]) -> Plan {
    let name = |build: &Build, solver: &str| {
        join([&*build.name, if plan.solvers.len() > 1 { solver } else { "" }], SEPARATOR)
    };
    let solvers = BTreeMap::from_iter(plan.solvers.iter().flat_map(|(own, solver)| {
        builds.iter().map(|build| (name(build, own), build.solver(solver)))
    }));
    let cells = Vec::from_iter(plan.cells.iter().flat_map(|cell| {
        builds.iter().map(|build| Cell {
            id: format!("{}-{}", cell.id, build.name),
            solver: name(build, &cell.solver),
            modes: vec![Mode::Timed],
            ..cell.clone()
        })
    }));
    Plan { solvers, cells, ..plan }
}

fn execute(runner: &Runner, mut runs: Vec<Run>, folder: &mut Folder, jobs: u16) -> Result<()> {
    runs.retain(|run| !folder.has(run.id));
    let mut progress = Progress::new(folder.rows.len(), &runs);
    let options = local::Options { jobs, pin: Vec::new() };
    local::execute(runner, &runs, folder, &mut progress, &options)
}
