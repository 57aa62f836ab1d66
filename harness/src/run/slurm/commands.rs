//! The three Slurm commands that the harness calls.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

/// How many tasks an array can have, counting from index 0.
pub fn max_array_size() -> Result<usize> {
    let config = output(Command::new("scontrol").args(["show", "config"]))?;
    let setting =
        |line: &str| line.strip_prefix("MaxArraySize")?.split_once('=')?.1.trim().parse().ok();
    let size: usize = config.lines().find_map(setting).context("scontrol shows no MaxArraySize")?;
    ensure!(size > 0, "this cluster has job arrays turned off");
    // A site can cap the number of tasks apart from their indices.
    let cap = config
        .split_once("max_array_tasks=")
        .and_then(|(_, rest)| rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok());
    Ok(cap.map_or(size, |cap| size.min(cap)))
}

/// How many tasks called `name` are waiting, running or on their way out.
pub fn queued_tasks(name: &str) -> Result<usize> {
    let mut squeue = Command::new("squeue");
    squeue.args(["--noheader", "--all", "--array", "--format=%i", "--name", name]);
    // The user's default filters would hide live tasks.
    for (variable, _) in std::env::vars_os() {
        if variable.to_string_lossy().starts_with("SQUEUE_") {
            squeue.env_remove(variable);
        }
    }
    // A busy controller drops a request now and then.
    let listing = [2, 10].into_iter().fold(output(&mut squeue), |listing, pause| {
        listing.or_else(|_| {
            std::thread::sleep(Duration::from_secs(pause));
            output(&mut squeue)
        })
    })?;
    Ok(listing.lines().count())
}

/// Queues `script` as an array, with its logs in `folder`, and returns the job's id.
pub fn submit(
    name: &str,
    script: &Path,
    tasks: usize,
    folder: &Path,
    site: &[String],
) -> Result<String> {
    let logs = folder.display().to_string().replace('%', "%%");
    let mut sbatch = Command::new("sbatch");
    sbatch.args(["--requeue", "--open-mode=append", &format!("--output={logs}/%A_%a.log")]);
    // Later options win: the site's may change those above, and not those below.
    sbatch.args(site);
    sbatch.args(["--parsable", "--job-name", name, &format!("--array=0-{}", tasks - 1)]);
    let reply = output(sbatch.arg(script))?;
    Ok(reply.trim().split(';').next().unwrap_or_default().to_owned())
}

fn output(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = command.stdin(Stdio::null()).output();
    let output = output.with_context(|| format!("cannot run Slurm's {program}"))?;
    let complaint = String::from_utf8_lossy(&output.stderr).trim().replace('\n', "; ");
    ensure!(output.status.success(), "{program} failed: {complaint}");
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
