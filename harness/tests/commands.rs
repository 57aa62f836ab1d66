//! Any program on any files: templates, sweeps, output formats, limits and lies.

mod common;

use common::{CNF, Lab};

const RUN: &str = "run s.toml --out out";
#[test]
fn a_sweep_meets_every_file_and_names_stay_text() {
    let lab = Lab::new();
    lab.write_script("mine", r#"[ -f "$1" ] && echo "c $2 $3" && exit 10"#);
    for file in ["a; $(b) é.cnf", "deep/er/{seed}.cnf", "notes.txt", ".hidden/c.cnf"] {
        lab.write(&format!("instances/{file}"), CNF);
    }
    lab.write(
        "s.toml",
        r#"[[solver]]
        name = "mine"
        command = ["./mine", "{file}", "--seed={seed}", "--restart={restart}"]
        output = "competition"
        sweep = { restart = ["luby", "none"] }
        [[experiment]]
        files = ["instances/**/*.cnf"]
        solvers = ["mine"]
        seeds = [7]"#,
    );
    lab.bench(RUN).expect(0);
    lab.expect_complete(4);
    assert_eq!(
        lab.columns("benchmark solver")[1..3],
        ["a; $(b) é|mine restart=none", "deep/er/{seed}|mine restart=luby"]
    );
    assert_eq!(lab.read("out/stdout/2.txt"), "c --seed=7 --restart=none\n");
    let ranking = lab.bench("report out --print ranking").expect(0).stdout;
    assert!(ranking.contains("restart=luby") && ranking.contains("restart=none"), "{ranking}");
}

#[test]
fn the_competitions_lines_and_exit_codes_are_read_and_models_are_checked() {
    let cases = [
        (
            "echo 'c conflicts: 12'; echo 's SATISFIABLE'; echo 'v 1'; echo 'v -2 0'; exit 10",
            "solved|12|1",
        ),
        ("exit 10", "solved||"),
        ("echo 's UNKNOWN'", "timeout||"),
        ("echo 's SATISFIABLE'; echo 'v 1 2 0'", "wrong||"),
        ("echo 's SATISFIABLE'; exit 20", "wrong||"),
        ("echo 's UNSATISFIABLE'; exit 20", "unsatisfiable||"),
        ("echo hello", "timeout||"),
        ("echo 's UNSUPPORTED'; exit 1", "timeout||"),
        ("echo hello; exit 1", "crash||"),
        ("echo 's MAYBE'", "crash||"),
    ];
    let lab = Lab::with_files("'competition'", "", &cases.map(|case| case.0));
    let stdout = lab.bench(RUN).expect(1).stdout;
    assert_eq!(lab.columns("status failures checked"), cases.map(|case| case.1));
    assert!(stdout.contains("FAILED s5 p: s0 says solved; s5 says unsatisfiable"), "{stdout}");
}

#[test]
fn every_format_keeps_the_solutions_of_a_run_that_times_out() {
    let patterns = r"{ objective = 'cost (\d+)', optimal = '^done', restarts = 'restarts=(\d+)' }";
    for (output, solution, statistic) in [
        ("'competition'", "o %s", "d RESTARTS 4"),
        ("'flatzinc'", r"objective = %s;\n----------", "%%%mzn-stat: restarts=4"),
        ("'json'", r#"{"objective": %s}"#, r#"{"status": "timeout", "restarts": 4}"#),
        (patterns, "cost %s", "restarts=4"),
    ] {
        let print = format!("printf '{solution}\\n'");
        let script = format!(
            "last() {{ {print} 5; echo '{statistic}'; exit; }}; trap last TERM; {print} 9 7; sleep 60 & wait"
        );
        let lab =
            Lab::with_files(output, "time_limit_s = 1.5\ngrace_s = 30\nsense = 'min'", &[&script]);
        lab.bench(RUN).expect(0);
        assert_eq!(lab.columns("status objective time_limit_s"), ["timeout|5|1.5"], "{output}");
        let trace = lab.read("out/trace.csv");
        let steps = trace.lines().skip(1).map(|line| line[2..].split_once(',').unwrap());
        let (times, values): (Vec<_>, Vec<_>) = steps.unzip();
        assert_eq!(values, ["9", "7", "5"]);
        assert!(times[2].parse::<f64>().unwrap() >= 1500.0, "{trace}");
        assert_eq!(lab.read("out/statistics.csv"), "run,name,value\n1,restarts,4\n");
    }
}

#[test]
fn a_solver_is_told_its_limit_and_one_that_ignores_all_notice_is_killed() {
    let script = "echo o $2; trap '' TERM; sleep 60";
    let lab = Lab::with_files("'competition'", "time_limit_s = 1\ngrace_s = 0.2", &[script]);
    lab.write("s.toml", lab.read("s.toml").replace("'{file}'", "'{file}', '{time_limit_ms}'"));
    lab.bench(RUN).expect(0);
    assert_eq!(lab.columns("status objective"), ["timeout|1000"]);
    assert!(lab.column("wall_ms")[0].parse::<f64>().unwrap() < 50_000.0);
}

#[test]
fn the_built_in_solver_answers_sigterm_with_its_best() {
    let lab = Lab::new();
    lab.write(
        "s.toml",
        "time_limit_s = 2\ngrace_s = 30\n[[experiment]]\nbenchmarks = ['golomb']\nsizes = [14]",
    );
    lab.bench(RUN).expect(0);
    let row = &lab.rows()[0];
    assert_eq!((&*row["status"], &row["checked"]), ("timeout", &row["solutions"]));
    assert!(lab.read("out/trace.csv").ends_with(&format!(",{}\n", row["objective"])));
    assert!(row["failures"].parse::<u64>().unwrap() > 0);
}

#[test]
fn an_unfinished_run_a_known_value_or_a_checker_exposes_a_lie() {
    let (proof, better) = ("echo o 7; echo 's OPTIMUM FOUND'", "echo o 6; echo 's UNKNOWN'");
    let stdout = Lab::with_files("'competition'", "", &[proof, better]).bench(RUN).expect(1).stdout;
    assert!(stdout.contains("s0 says optimal, 7; s1 has a solution of 6"), "{stdout}");

    for (line, code) in
        [("p;7,0;yes", 0), ("p.cnf;6;no", 1), ("p;8;no", 0), ("p;8;yes", 1), ("p;unsat;", 1)]
    {
        let lab = Lab::with_files("'competition'", "known = 'best.csv'", &[proof]);
        lab.write("best.csv", format!("Problem;Best;Proved\r\nother;1;yes\r\n{line}"));
        lab.bench(RUN).expect(code);
        lab.bench("report out --out report").expect(code);
    }

    let lab = Lab::with_files(
        "'competition'",
        "checker = ['grep', '-q', 'o 6', '{output}']",
        &[proof, better],
    );
    lab.bench(RUN).expect(1);
    assert_eq!(lab.columns("status checked"), ["wrong|", "timeout|1"]);
}

#[test]
fn a_flood_of_output_is_bounded_and_its_end_is_read() {
    let lab = Lab::with_files(
        "'competition'",
        "",
        &["yes 'c chatter' | head -n 300000; echo 's SATISFIABLE'"],
    );
    lab.bench(RUN).expect(0);
    lab.expect_complete(1);
    let kept = lab.read("out/stdout/1.txt");
    assert!(kept.len() < 70_000 && kept.ends_with("s SATISFIABLE\n"));
    let whole = lab.shell("gzip -dc out/stdout/1.txt.gz");
    assert_eq!(whole, "c chatter\n".repeat(300_000) + "s SATISFIABLE\n");
}

#[test]
fn mistakes_are_found_before_the_first_run() {
    for (old, new, words) in [
        ("{file}", "{fiel}", "unknown placeholder `fiel` (did you mean `file`?)"),
        ("{file}", "{file", "lone `{`"),
        ("{file}", "x", "has no `{file}`"),
        ("{file}'", "{file}', '{time_limit_s}'", "needs such a limit"),
        ("'competition'", "'competiton'", "did you mean `competition`?"),
        ("'competition'", "{ solved = '(' }", "the pattern of `solved`"),
        ("'competition'", "{ nodes = 'nodes' }", "needs a group"),
        ("'competition'", "{ objective = '(.)' }", "needs a `sense`"),
        ("output", "sweep.k = [1]\noutput", "has no `{k}`"),
        ("output", "sweep.file = []\noutput", "`file` is empty"),
        ("output", "clock = 'time'\noutput", "`clock` needs a group"),
        ("{file}'", "{file}', '{cpu_time_limit_s}'", "needs such a limit"),
        ("*.cnf", "*.xml", "`*.xml` matches no file"),
        ("*.cnf", "a**/[", "the pattern `a**/[`"),
        ("*.cnf", "q.cnf", "q.cnf is not a file"),
        ("files", "seeds = [1, 2]\nfiles", "has no `{seed}`"),
        ("files", "threads = [2]\nfiles", "has no `{threads}`"),
        ("files", "solvers = ['microcp']\nfiles", "`microcp` cannot solve p"),
        ("files", "known = 'p.cnf'\nfiles", "p.cnf:1: no header"),
        ("files", "checker = ['sh', '{outptu}']\nfiles", "did you mean `output`?"),
    ] {
        let lab = Lab::with_files("'competition'", "", &["touch ran"]);
        lab.write("s.toml", lab.read("s.toml").replace(old, new));
        lab.bench(RUN).expect_error(words);
        assert!(!lab.path("ran").exists() && !lab.path("out").exists());
    }
}

#[test]
fn the_models_of_a_folder_find_their_data() {
    let lab = Lab::with_files("'competition'", "", &["exit 10"]);
    let suite = lab.read("s.toml").replace("'{file}'", "'{model}', '{data}'");
    lab.write("s.toml", suite.replace("files = ['*.cnf']", "models = ['m']"));
    for (name, text) in [
        ("alone.mzn", "include \"part.mzn\"; solve satisfy;"),
        ("part.mzn", "var bool: x;"),
        ("golomb.mzn", "int: n;"),
        ("golomb8.dzn", "n = 8;"),
        ("queens.mzn", "int: n;"),
        ("queens9.dzn", "n = 9;"),
        ("shop/shop.mzn", "int: jobs;"),
        ("shop/shop.mzc.mzn", ""),
        ("shop/data/a.json", "{\"jobs\": 2}"),
        ("shop/metadata.json", "{}"),
    ] {
        lab.write(&format!("m/{name}"), text);
    }
    lab.bench(RUN).expect(0);
    let expected = ["alone|", "golomb|golomb8", "queens|queens9", "shop|data/a"];
    assert_eq!(lab.columns("benchmark data"), expected);
}
