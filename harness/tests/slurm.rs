//! `run --executor slurm` against the one-node cluster of `.ci/with-slurm`.

mod common;

use common::{ANSWER, AWAIT_GO, Lab, eventually};

const RUN: &str = "run s.toml --out out --executor slurm --sbatch=--time=5";

/// Four repetitions of a quick solver and of one that notes its task and waits for `go`.
fn lab() -> Lab {
    // Never touch a real cluster.
    let config = std::fs::read_to_string(std::env::var("SLURM_CONF").unwrap()).unwrap();
    assert!(config.contains("(127.0.0.1)"), "run these tests under .ci/with-slurm");
    let note = "echo ${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID >>tasks";
    let held = format!("{note}; {AWAIT_GO}; {ANSWER}");
    Lab::with_solvers("repetitions = 4", &[("quick", ANSWER), ("held", &held)])
}

/// The ids of the tasks, once all have started. MaxArraySize is 3.
fn started_tasks(lab: &Lab) -> Vec<String> {
    eventually("three tasks start", || lab.read("tasks").lines().count() == 3);
    lab.read("tasks").lines().map(String::from).collect()
}

#[test]
#[ignore = "needs Slurm: run `make test-external`"]
fn requeued_and_cancelled_tasks_lose_and_double_nothing() {
    let lab = lab();
    let mut harness = lab.spawn(RUN);
    let tasks = started_tasks(&lab);
    let slurm = |program, arguments: &[&str]| {
        assert!(lab.command(program).args(arguments).status().unwrap().success());
    };
    slurm("scancel", &[&tasks[0]]);
    slurm("scontrol", &["requeue", &tasks[1]]);
    eventually("the task starts again", || lab.read("tasks").matches(&tasks[1]).count() == 2);
    lab.write("go", "");
    assert!(harness.wait().unwrap().success());
    lab.expect_complete(8);
    assert!(lab.column("host").iter().all(|host| !host.is_empty()));
}

#[test]
#[ignore = "needs Slurm: run `make test-external`"]
fn a_closed_terminal_leaves_the_tasks_to_be_collected() {
    let lab = lab();
    let mut harness = lab.spawn(RUN);
    started_tasks(&lab);
    harness.kill().unwrap();
    harness.wait().unwrap();
    lab.write("go", "");
    let stderr = lab.bench(RUN).expect(0).stderr;
    assert!(!stderr.contains("Submitted"), "{stderr}");
    lab.expect_complete(8);
    assert_eq!(lab.read("tasks").lines().count(), 4);
}

#[test]
#[ignore = "needs Slurm: run `make test-external`"]
fn an_option_that_the_site_refuses_is_an_error() {
    let command = format!("{RUN} --sbatch=--partition=absent");
    lab().bench(&command).expect_error("invalid partition");
}

#[test]
#[ignore = "needs Slurm: run `make test-external`"]
fn sweeps_files_and_traces_work_there_too_and_the_study_grows() {
    let lab = lab();
    lab.write("mine.sh", r#"[ -f "$1" ] && echo o 9 && echo o $2 && echo 's OPTIMUM FOUND'"#);
    lab.write("a; é.wcnf", "");
    let suite = "[[solver]]\nname = 'mine'\ncommand = ['sh', './mine.sh', '{file}', '{k}']
        output = 'competition'\nsweep.k = [4]\n[[experiment]]\nfiles = ['*.wcnf']";
    lab.write("s.toml", suite);
    lab.bench(RUN).expect(0);
    lab.write("s.toml", suite.replace("[4]", "[4, 5]"));
    let output = lab.bench(RUN).expect(1);
    assert!(output.stderr.contains("Submitted 1 runs"), "{}", output.stderr);
    assert!(output.stdout.contains("mine k=4 says optimal, 4; mine k=5 says optimal, 5"));
    assert_eq!(lab.columns("benchmark objective"), ["a; é|4", "a; é|5"]);
    assert_eq!(lab.read("out/trace.csv").lines().count(), 5);
}

#[test]
#[ignore = "needs Slurm: run `make test-external`"]
fn logs_retries_precision_and_trials_work_there_too() {
    let lab = lab();
    let script = r#"echo ran >>calls; [ -e mended ] || exit 1; grep -q cnf && echo 42 >"$1/x"
        sleep 0.1; yes c | head -n 50000; echo o 9007199254740993; exit 30"#;
    lab.write("mine.sh", script);
    lab.shell("echo 'not cnf' | gzip >p.txt.gz; printf 'file,year\\np.txt.gz,2020\\n' >list.csv");
    let suite = "cpu_time_limit_s = 9\nunpack = true\n[[solver]]\nname = 'mine'\nstdin = true
        terminal = true\ncommand = ['sh', './mine.sh', '{scratch}']\noutput = 'competition'
        [[experiment]]\nfiles = ['list.csv']";
    lab.write("s.toml", suite);
    lab.bench(RUN).expect(1);
    lab.write("mended", "");
    let output = lab.bench(&format!("{RUN} --retry-crashes --set precision=0.9")).expect(0);
    assert!(output.stdout.contains("reached on 1 of 1"), "{}", output.stdout);
    let (calls, runs) = (lab.read("calls"), lab.rows().len());
    lab.edit("files", "checker = ['grep', '-q', '42', '{scratch}/x']\nfiles");
    lab.bench(RUN).expect(0);
    assert!(runs >= 12 && lab.read("calls") == calls && lab.path("out/stdout/1.txt.gz").exists());
    assert_eq!(lab.columns("objective checked"), vec!["9007199254740993|1"; runs]);
    assert_eq!(lab.read("out/attributes.csv").matches("year,2020").count(), runs);
    assert_eq!(std::collections::HashSet::<_>::from_iter(lab.column("round")).len(), runs);

    let words = "trial s.toml --out trials --problem p --cost objective".split(' ');
    let output = common::Output::of(lab.command("srun").arg(common::BENCH).args(words));
    assert_eq!(output.expect(0).stdout, "9007199254740993\n");
}
