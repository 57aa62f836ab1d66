//! The three Slurm commands that the harness calls.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

/// The clusters that `sbatch` may choose among, given its `options`; none for the local one.
pub fn clusters(options: &[String]) -> Vec<String> {
    let variable = |name| std::env::var(name).ok();
    let mut list = variable("SBATCH_CLUSTERS").or(variable("SLURM_CLUSTERS")).unwrap_or_default();
    let mut options = options.iter();
    while let Some(option) = options.next() {
        let (name, value) = match option.strip_prefix("-M") {
            Some(value) => ("--clusters", value),
            None => option.split_once('=').unwrap_or((option, "")),
        };
        if ["--clusters", "--cluster"].contains(&name) {
            list = if value.is_empty() {
                options.next().cloned().unwrap_or_default()
            } else {
                value.into()
            };
        }
    }
    list.split(',').map(str::trim).filter(|name| !name.is_empty()).map(String::from).collect()
}

/// How many tasks an array can have on each of `clusters`, counting from index 0.
pub fn max_array_size(clusters: &[String]) -> Result<usize> {
    // scontrol takes one cluster at a time.
    let named = clusters.iter().filter(|name| *name != "all");
    let sizes = named.map(|name| max_array_size_on(Some(name))).collect::<Result<Vec<_>>>()?;
    sizes.into_iter().min().map_or_else(|| max_array_size_on(None), Ok)
}

fn max_array_size_on(cluster: Option<&str>) -> Result<usize> {
    let cluster = cluster.map(|name| format!("--clusters={name}"));
    let config = output(Command::new("scontrol").args(cluster).args(["show", "config"]))?;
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
pub fn queued_tasks(name: &str, clusters: &[String]) -> Result<usize> {
    let mut squeue = Command::new("squeue");
    squeue.args(["--noheader", "--all", "--array", "--format=%i", "--name", name]);
    squeue.args((!clusters.is_empty()).then(|| format!("--clusters={}", clusters.join(","))));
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
    // Each cluster that is asked for gets a heading.
    Ok(listing
        .lines()
        .filter(|line| !line.trim().is_empty() && !line.starts_with("CLUSTER:"))
        .count())
}

/// Queues `script` as an array, with its logs in `folder`, and returns the job's id and perhaps its cluster.
pub fn submit(
    name: &str,
    script: &Path,
    tasks: usize,
    folder: &Path,
    site: &[String],
) -> Result<(String, Option<String>)> {
    let logs = folder.display().to_string().replace('%', "%%");
    let mut sbatch = Command::new("sbatch");
    sbatch.args(["--requeue", "--open-mode=append", &format!("--output={logs}/%A_%a.log")]);
    // Later options win: the site's may change those above, and not those below.
    sbatch.args(site);
    sbatch.args(["--parsable", "--job-name", name, &format!("--array=0-{}", tasks - 1)]);
    let reply = output(sbatch.arg(script))?;
    let mut parts = reply.lines().last().unwrap_or_default().trim().split(';').map(String::from);
    Ok((parts.next().unwrap_or_default(), parts.next()))
}

fn output(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = command.stdin(Stdio::null()).output();
    let output = output.with_context(|| format!("cannot run Slurm's {program}"))?;
    let complaint = String::from_utf8_lossy(&output.stderr).trim().replace('\n', "; ");
    ensure!(output.status.success(), "{program} failed: {complaint}");
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
