//! `run --executor slurm` on sites that one node cannot show, with scripts for Slurm's commands.

mod common;

use common::{ANSWER, BENCH, Lab, Output};

/// `sbatch` runs the array at once. The queue of the cluster `far` then lists it two more times.
fn lab(solvers: &[(&str, &str)], after_task: &str) -> Lab {
    let lab = Lab::with_solvers("", solvers);
    lab.write_script("bin/scontrol", "echo scontrol $1 >>calls; echo 'MaxArraySize = 1'");
    lab.write_script(
        "bin/sbatch",
        &format!(
            r#"echo sbatch >>calls
            for script; do :; done
            log="${{script%/*}}/$$_0.log"
            SLURM_ARRAY_TASK_ID=0 sh "$script" 2>"$log" || {{ {after_task} ; }} >>"$log"
            touch queued queued-too
            echo '7;far'"#
        ),
    );
    lab.write_script(
        "bin/squeue",
        r#"case "$*" in *--clusters=*far*) ;; *) echo local squeue >>calls; exit ;; esac
        echo 'CLUSTER: far'
        if rm queued || rm queued-too; then echo 7_0; fi 2>/dev/null"#,
    );
    lab
}

fn run(lab: &Lab, options: &str, variables: &[(&str, &str)]) -> Output {
    let mut command = lab.command(BENCH);
    let path = format!("{}:{}", lab.path("bin").display(), std::env::var("PATH").unwrap());
    command.env("PATH", path).envs(variables.iter().copied());
    let arguments = format!("run s.toml --out out --executor slurm {options}");
    Output::of(command.args(arguments.split_whitespace()))
}

#[test]
fn the_cluster_that_gets_the_tasks_is_the_one_that_is_asked() {
    for (options, variables) in [
        ("--sbatch=--clusters=far", &[][..]),
        ("--sbatch=-M --sbatch=far", &[]),
        ("", &[("SBATCH_CLUSTERS", "far")]),
    ] {
        let lab = lab(&[("a", ANSWER)], "true");
        run(&lab, options, variables).expect(0);
        lab.expect_complete(1);
        assert_eq!(lab.read("calls"), "scontrol --clusters=far\n".repeat(2) + "sbatch\n");
        assert!(!lab.path("queued-too").exists(), "it left before the queue was empty");
    }
}

#[test]
fn a_task_that_slurm_kills_for_memory_loses_one_run_and_goes_on() {
    // The solver's parent is its launcher, whose parent is the task.
    let greedy = "read -r _ _ _ task _ </proc/$PPID/stat; kill -KILL $task; sleep 60";
    let said = "echo 'slurmstepd: error: Detected 1 oom_kill event in StepId=7.batch.'";
    let lab = lab(&[("greedy", greedy), ("modest", ANSWER)], said);
    run(&lab, "--sbatch=-Mfar", &[]).expect(0);
    assert_eq!(lab.columns("solver status"), ["greedy|out-of-memory", "modest|solved"]);
}

#[test]
fn a_solver_that_is_killed_at_the_jobs_memory_ran_out_of_it() {
    let script = "head -c 30000000 /dev/zero | tail -c 30000000 >/dev/null; kill -KILL $$";
    for (megabytes, code, status) in [("30", 0, "out-of-memory"), ("3000", 1, "crash")] {
        let lab = Lab::with_solvers("", &[("a", script)]);
        let mut command = lab.command(BENCH);
        command.args(["run", "s.toml", "--out", "out"]).env("SLURM_MEM_PER_NODE", megabytes);
        Output::of(&mut command).expect(code);
        assert_eq!(lab.column("status"), [status]);
    }
}
