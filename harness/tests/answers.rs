//! No false answer passes, and no right one is called wrong.

mod common;

use common::{CNF, Lab};

const RUN: &str = "run s.toml --out out";

/// What the harness makes of each way to answer the file `name`. An answer has `;` for a line's end.
fn judged(name: &str, text: &str, cases: &[(&str, &str)]) {
    let scripts = cases.iter().map(|case| format!("echo '{}'", case.0.replace(';', "\n")));
    let scripts = Vec::from_iter(scripts);
    let lab = Lab::with_files("'competition'", "", &Vec::from_iter(scripts.iter().map(|s| &**s)));
    lab.write(name, text);
    lab.edit("*.cnf", name);
    lab.bench(RUN);
    for (found, (answer, expected)) in lab.columns("status objective checked").iter().zip(cases) {
        assert_eq!(found, expected, "{answer}");
    }
}

#[test]
fn files_are_read_through_their_compression() {
    let model = |values| format!("echo 's SATISFIABLE'; echo 'v {values} 0'");
    for (tool, end) in
        [("gzip", "gz"), ("xz", "xz"), ("bzip2", "bz2"), ("zstd", "zst"), ("lzma", "lzma")]
    {
        let lab = Lab::with_files("'competition'", "", &[&model("1 -2"), &model("1 2")]);
        // Parallel compressors write several streams, and the false clause is in the last.
        let parts = format!("(head -n 3 p.cnf | {tool}; tail -n 1 p.cnf | {tool})");
        let pack = if tool == "lzma" { "lzma <p.cnf" } else { &parts };
        lab.shell(&format!("{pack} >p.cnf.{end}; head -c 20 p.cnf.{end} >torn.cnf.{end}"));
        lab.edit("*.cnf", &format!("*.{end}"));
        let stdout = lab.bench(RUN).expect(1).stdout;
        let expected = ["p|solved|1", "p|wrong|", "torn|solved|0", "torn|solved|0"];
        assert_eq!(lab.columns("benchmark status checked"), expected, "{tool}");
        assert!(
            stdout.contains("accepted 1 of 3") && stdout.contains("1 of s1 (the file:"),
            "{stdout}"
        );

        lab.write("q.xml", "<instance><!-- <minimize> --><objectives><maximize> x </maximize>");
        lab.shell(&format!(
            "{tool} <q.xml >q.xml.{end}; rm -r out; echo 'echo o 5' | tee 0.sh 1.sh"
        ));
        lab.edit("*.", "q.xml.");
        lab.bench(RUN).expect(0);
        assert_eq!(lab.column("sense"), ["max", "max"]);
    }
}

#[test]
fn a_model_is_literals_or_bits() {
    judged(
        "p.cnf",
        CNF,
        &[
            ("s SATISFIABLE;v 10", "solved||1"),
            ("s SATISFIABLE;v 1 0", "solved||1"),
            ("s SATISFIABLE;v x1 -x2", "solved||1"),
            ("v -1 0;v 1 -2 0;s SATISFIABLE", "solved||1"),
            ("s SATISFIABLE;v 11", "wrong||"),
            ("s SATISFIABLE;v 01", "wrong||"),
            ("s SATISFIABLE;v 1 -1 -2 0", "wrong||"),
            ("s SATISFIABLE;v true false", "solved||0"),
        ],
    );
}

#[test]
fn a_maxsat_model_must_cost_what_is_claimed() {
    judged(
        "p.cnf",
        "p cnf 2 3\n1 0\n-1 0\n2 0\n",
        &[
            ("o 1;s OPTIMUM FOUND;v 1 2", "optimal|1|1"),
            ("o 2;v 10;o 1;v 01;s OPTIMUM FOUND", "optimal|1|1"),
            ("s OPTIMUM FOUND;v 11", "optimal|1|1"),
            ("o 2;v 1 -2 0;s SATISFIABLE", "timeout|2|1"),
            ("o 2;v 10;o 1", "timeout|1|0"),
            ("o 1;s OPTIMUM FOUND;v 10", "wrong|1|"),
            ("s SATISFIABLE;v 1 2 0", "wrong||"),
        ],
    );
    judged(
        "p.wcnf",
        "h 1 0\n9007199254740993 -1 0\n",
        &[
            ("o 9007199254740993;s OPTIMUM FOUND;v 1", "optimal|9007199254740993|1"),
            ("o 9007199254740992;s OPTIMUM FOUND;v 1", "wrong|9007199254740992|"),
            ("o 0;s OPTIMUM FOUND;v 0", "wrong|0|"),
        ],
    );

    let answers = ["printf 'o 1\\ns OPTIMUM FOUND\\nv 1\\n'", "exit 20"];
    let lab = Lab::with_files("'competition'", "", &answers);
    lab.write("p.cnf", "1 0\n-1 0\n");
    lab.bench(RUN).expect(0);
    lab.bench("report out --out report").expect(0);
}

#[test]
fn large_optima_that_differ_by_one_contradict_each_other_in_every_format() {
    for (output, answer) in [
        ("'competition'", r"o %s\ns OPTIMUM FOUND"),
        ("'flatzinc'", r"objective = %s;\n----------\n=========="),
        ("'json'", r#"{"status": "optimal", "objective": %s}"#),
        (r"{ optimal = 'best', objective = '(\d+)' }", "best %s"),
    ] {
        let values = ["9223372036854775806", "9223372036854775807"];
        let [a, b] = values.map(|value| format!("printf '{answer}\\n' {value}"));
        let lab = Lab::with_files(output, "sense = 'min'", &[&a, &b]);
        let stdout = lab.bench(RUN).expect(1).stdout;
        assert_eq!(lab.column("objective"), values);
        assert!(stdout.contains("806; s1 says optimal, 9223372036854775807"), "{stdout}");
        lab.bench("report out --out report").expect(1);
    }
}

#[test]
fn a_tolerance_reconciles_optima_and_a_bound_is_a_claim() {
    let patterns = r"{ optimal = 'best', objective = 'best (\S+)', bound = 'bound (\S+)' }";
    let answers = ["echo best 1234.5678; echo bound 1234", "echo best 1234.57; echo bound 1234.57"];
    let lab = Lab::with_files(patterns, "sense = 'min'", &answers);
    lab.bench(RUN).expect(1);
    lab.edit("sense", "tolerance = 1e-5\nsense");
    lab.bench(RUN).expect(0);
    lab.bench("report out --out report").expect(0);

    let answers = ["echo o 10; exit 30", "echo 'c bound: 15'; echo o 20"];
    let stdout = Lab::with_files("'competition'", "", &answers).bench(RUN).expect(1).stdout;
    assert!(stdout.contains("s0 says optimal, 10; s1 claims a bound of 15"), "{stdout}");
}

#[test]
fn a_pattern_that_never_matches_is_named() {
    let patterns =
        r"{ optimal = 'best', unknown = 'stop', objective = 'cost (\d+)', nodes = '(\d+) n' }";
    let lab = Lab::with_files(patterns, "sense = 'min'", &["echo best 5, 9 nodes", "echo stop"]);
    let stdout = lab.bench(RUN).expect(1).stdout;
    assert!(stdout.contains("FAILED s0 p: it has a solution, and the pattern of `objective`"));
    let warnings =
        stdout.lines().filter_map(|line| line.strip_prefix("Warning: ")?.split(" has").next());
    let expected = [
        "s0: the pattern of `objective`",
        "s1: the pattern of `nodes`",
        "s1: the pattern of `objective`",
    ];
    assert_eq!(Vec::from_iter(warnings), expected);
}

#[test]
fn escape_codes_hide_no_answer_and_reach_no_terminal() {
    let lab = Lab::with_files(
        "'competition'",
        "",
        &[
            r"printf '\033[1;32ms SATISFIABLE\033[0m\n'",
            r"printf '\033]0;title\007\033[2Jbad\a\302\233 news\n' >&2; exit 3",
            r"printf 's \033[5mODD\a\n'",
        ],
    );
    let output = lab.bench(RUN).expect(1);
    let said = output.stdout + &output.stderr;
    assert!(!said.contains(|c: char| c.is_control() && c != '\n'), "{said:?}");
    assert_eq!(lab.columns("status message")[..2], ["solved|", "crash|exit code 3: bad   news"]);
}

#[test]
fn a_study_of_files_lists_no_data_of_the_benchmarks() {
    let lab = Lab::with_files("'competition'", "", &["exit 10"]);
    lab.bench(RUN).expect(0);
    assert_eq!(lab.metadata()["instances"].as_object().unwrap().len(), 1);
}
