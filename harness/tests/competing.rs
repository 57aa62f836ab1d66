//! Runs as competitions make them: CPU limits, fresh folders, unpacking, input, terminals and lists.

mod common;

use std::path::Path;

use common::{CNF, Lab, eventually};

const RUN: &str = "run s.toml --out out";

#[test]
fn a_cpu_limit_counts_the_whole_tree_and_no_waiting() {
    let spin = "while :; do :; done";
    let brief = "while :; do sh -c 'i=0; while [ $i -lt 5000 ]; do i=$((i + 1)); done'; done";
    let scripts = [&format!("echo o 5; ({spin}) & ({spin}) & wait"), brief, "sleep 1; exit 10"];
    let lab =
        Lab::with_files("'competition'", "cpu_time_limit_s = 0.4\ntime_limit_s = 50", &scripts);
    lab.bench(RUN).expect(0);
    let late = "timeout|0.4|over the CPU time limit";
    assert_eq!(lab.columns("status cpu_time_limit_s message"), [late, late, "solved|0.4|"]);
    for ms in &lab.column("cpu_ms")[..2] {
        assert!((400.0..790.0).contains(&ms.parse::<f64>().unwrap()), "{ms}");
    }
    assert_eq!(lab.column("objective")[0], "5");
    lab.bench(&format!("{RUN} --set cpu_time_limit_s=1")).expect_error("different limits");
}

#[test]
fn each_run_has_a_fresh_folder_that_is_gone_afterwards() {
    let script = r#"[ -z "$(ls)" -a "$PWD" = "$2" -a "$T" = "$2/t" ] && pwd | tee mine && sleep 0.1 && exit 10"#;
    let lab = Lab::with_files("'competition'", "repetitions = 4\nwarmup = 1", &[script]);
    lab.edit("'{file}']", "'{file}', '{scratch}']\nin_scratch = true\nenv.T = '{scratch}/t'");
    lab.bench(&format!("{RUN} --jobs 2")).expect(0);
    lab.expect_complete(4);
    let folder = lab.read("out/stdout/3.txt");
    assert!(!Path::new(folder.trim()).exists() && folder != lab.read("out/stdout/4.txt"));
    assert_eq!(lab.shell("tar -xzOf out/scratch/3.tar.gz"), folder);
    assert!(lab.column("command")[0].ends_with("p.cnf' '{scratch}'"));

    lab.edit("in_scratch = true", "");
    lab.write("0.sh", r#"echo "$2" >folder; sleep 60"#);
    let mut harness = lab.spawn("run s.toml --out other");
    eventually("the run starts", || lab.read("folder").ends_with('\n'));
    harness.kill().unwrap();
    harness.wait().unwrap();
    eventually("its folder goes", || !Path::new(lab.read("folder").trim()).exists());
}

#[test]
fn a_file_is_unpacked_for_those_who_ask_and_can_be_the_input() {
    let answer = "grep -q '^p cnf' $1 && exit 10";
    let scripts =
        [&format!("case $1 in *.cnf) {answer}; esac"), answer, r#"gzip -t "$1" && exit 10"#];
    let lab = Lab::with_files("'competition'", "unpack = true", &scripts);
    lab.shell("gzip p.cnf; head -c 20 p.cnf.gz >torn.cnf.gz");
    lab.edit("*.cnf", "*.gz");
    lab.edit("1.sh', '{file}']", "1.sh']\nstdin = true");
    lab.edit("name = 's2'", "name = 's2'\nunpack = false");
    lab.bench(RUN).expect(1);
    assert_eq!(lab.columns("status unpacked")[..4], ["solved|1", "solved|1", "solved|", "crash|1"]);
    assert!(lab.column("message")[3].starts_with("cannot unpack"));
    assert!(lab.column("command")[1].ends_with("< '{unpacked}/0/p.cnf'"));
    lab.bench(&format!("{RUN} --set unpack=false")).expect_error("another value of `unpack`");
}

#[test]
fn a_terminal_or_a_clock_times_the_solutions_of_a_solver_that_buffers() {
    // `sed` buffers as C's `stdout` does.
    let script = "(echo 'o 9 0.25s'; sleep 1; echo 'o 7 0.5s'; echo o 6) | sed ''";
    let lab = Lab::with_files("'competition'", "", &[script; 3]);
    lab.edit("name = 's1'", "name = 's1'\nterminal = true");
    lab.edit("name = 's2'", "name = 's2'\nclock = '([\\d.]+)s$'");
    lab.bench(RUN).expect(0);
    let gap = |row: &common::Row| {
        let [first, best] =
            ["first_solution_ms", "best_solution_ms"].map(|ms| row[ms].parse::<f64>().unwrap());
        best - first
    };
    let rows = lab.rows();
    assert!(gap(&rows[0]) == 0.0 && gap(&rows[1]) > 0.0, "{rows:?}");
    assert_eq!(lab.columns("first_solution_ms best_solution_ms")[2], "250.0|500.0");
    assert_eq!(lab.read("out/stdout/2.txt"), lab.read("out/stdout/1.txt"));
}

#[test]
fn a_problem_has_its_folder_as_its_family_and_the_columns_of_its_list() {
    let lab = Lab::with_files("'competition'", "", &["echo ran >>calls; exit 10"]);
    for name in ["sets/sched/a.cnf", "sets/crypto/b.cnf", "sets/c.cnf", "lone/d.cnf"] {
        lab.write(name, CNF);
    }
    lab.write("table.csv", "weight,value\n3,4\n");
    lab.write(
        "list.csv",
        "\u{feff}File;Family;Clause count\r\nsets/sched/a.cnf;;2\r\nsets/crypto/b.cnf;hash;=2\r\n",
    );
    lab.edit("'*.cnf'", "'list.csv', 'sets/*.cnf', 'lone/d.cnf', 'table.csv'");
    lab.bench(RUN).expect(0);
    let found = lab.columns("benchmark family");
    assert_eq!(found[..2], ["c|sets", "d|lone"]);
    assert_eq!(found[3..], ["sets/sched/a|sets/sched", "sets/crypto/b|hash"]);

    lab.write(
        "list.csv",
        "file,year,best\nsets/sched/a.cnf,2019,sat\nsets/crypto/b.cnf,2020,unsat\n",
    );
    lab.bench(RUN).expect(1);
    assert_eq!(lab.read("calls").lines().count(), 5);
    let mut results = microcp_bench::results::Results::open(&lab.path("out")).unwrap();
    results.cross_check();
    let attributes =
        ["family", "year", "answer", "clause_count"].map(|name| results.rows[4].attribute(name));
    assert_eq!(attributes, [Some("sets/crypto"), Some("2020"), Some("unsat"), None]);

    lab.write("list.csv", "sets/sched/a.cnf\n");
    lab.bench(RUN).expect_error("no header with the column `file`");
}
