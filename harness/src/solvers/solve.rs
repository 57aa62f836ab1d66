//! Solvers of benchmarks: `solve`, and programs that take its arguments and print its JSON.

use std::path::Path;

use anyhow::{Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::output::json;
use super::{Answer, Call, Input, Kind, Solver, command, template};
use crate::benchmark::{Problem, Request};
use crate::measure::Finished;
use crate::results::Mode;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Solve {
    /// The options that it takes, as in `seed`; `None` for all.
    pub options: Option<Vec<String>>,
}

fn request<'a>(call: &Call<'a>) -> &'a Request {
    match &call.task.input {
        Input::Benchmark(request) => request,
        Input::Files(_) => unreachable!("the plan gives this kind only benchmarks"),
    }
}

impl Kind for Solve {
    fn takes(&self, _: &Solver, input: &Input) -> bool {
        matches!(input, Input::Benchmark(_))
    }

    fn check(&self, call: &Call) -> Result<()> {
        for (option, _) in request(call).options() {
            let is_taken = self.options.as_ref().is_none_or(|all| all.iter().any(|o| o == option));
            ensure!(is_taken, "its `options` do not include `{option}`");
        }
        command::check_limits(call)?;
        let program = Path::new(&call.solver.command[0]);
        let mut peers = call.site.catalog.peers.iter().filter(|(name, _)| program.ends_with(name));
        peers.try_for_each(|(_, accepts)| accepts(request(call)))
    }

    fn command(&self, call: &Call) -> Vec<String> {
        let own = template::fill(&call.solver.command, |name| command::values(call, name));
        let mut command = [&own[..], &request(call).arguments(), &call.allocator].concat();
        command.push("--json".into());
        command.extend((call.mode == Mode::Instrumented).then(|| "--instrument".into()));
        command
    }

    fn answer(&self, call: &Call, finished: &mut Finished) -> Result<Answer> {
        let problem = Problem::load(&call.site.catalog, request(call))?;
        let answer = json::read(&mut finished.stdout, None, Some(problem.checker()))?;
        let (said, asked) = (&answer.row, &problem.row);
        if !said.benchmark.is_empty() && said.benchmark != asked.benchmark
            || said.size != 0 && said.size != asked.size
        {
            bail!("the JSON is about another problem, {}", said.problem());
        }
        Ok(answer)
    }
}
