//! What a report writes, and what it refuses.

use std::fs;

use crate::common::Lab;
use crate::{GOLOMB, HEADER, MAGIC, ORDER, Report, report, runs};

#[test]
fn the_papers_exhibits_come_from_the_csv_alone() {
    let report = report(&[
        runs(MAGIC, "microcp,views,,7,2048,", 100.0),
        runs(MAGIC, "gecode,views,,8,4096,", 200.0),
        runs(GOLOMB, "microcp,,,9,1024,", 50.0),
        runs(GOLOMB, "gecode,,,9,8192,", 400.0),
    ]);
    assert_eq!(report.output.code, 0);
    assert_eq!(
        report.read("tables/table-1.csv"),
        "benchmark,size,runs,wall (ms) mean,wall (ms) deviation,choices,failures,propagations,memory (MiB)\n\
         magic-s,128,5,100.2,0.15811388,499,499,7,2\n"
    );
    assert!(report.read("tables/table-2.tex").contains(r"magic-s & 128 & 5 & 200 $\pm$ 0"));
    assert!(report.read("tables/table-5.md").contains(r"8.00× \[7.98, 8.02\]"));
    assert!(report.read("tables/headline.csv").contains("geometric mean,,,4,"));
    let speedups = report.read("plots/headline-speedup.svg");
    assert!(["2.00×", "8.00×", "4.00×"].iter().all(|label| speedups.contains(label)));
    assert!(report.read("plots/figure-21.svg").contains("87.5%"));
    assert!(report.has("plots/figure-19-magic-s.svg") && report.has("plots/cactus.svg"));
    assert!(
        report
            .read("tables/coverage.csv")
            .contains("golomb,microcp,\"8, 9, 11, 12 and 13\",5 runs at 10")
    );
}

#[test]
fn figure_19_leaves_out_start_up() {
    let header = "benchmark,size,solver,status,wall_ms,build_wall_ms,solve_wall_ms\n";
    let size = |n, ours, theirs| {
        format!("slow,{n},microcp,solved,99,{ours},0\nslow,{n},gecode,solved,999,{theirs},0\n")
    };
    let report = Report::of(&format!("{header}{}{}", size(3, 0.1, 1.0), size(1000, 1.0, 5.0)));
    let plot = report.read("plots/figure-19-slow.svg");
    let labels: Vec<&str> = plot.lines().filter(|line| !line.starts_with('<')).collect();
    assert_eq!(labels[2..8], ["0", "1", "2", "3", "4", "1,000"]);
}

#[test]
fn a_reproduction_leads_with_the_papers_own_exhibits() {
    let lab = Lab::new();
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/../results/paper-full");
    std::os::unix::fs::symlink(stored, lab.path("full")).unwrap();
    lab.bench("report full --out out").expect(0);
    let page = lab.read("out/index.html");
    let tables = page.split(" data-table=\"").skip(1).map(|rest| rest.split('"').next().unwrap());
    let tables: Vec<&str> = tables.collect();
    assert_eq!(tables, ["headline", "table-1", "table-2", "table-3", "table-4", "table-5"]);
    assert!(page.matches("<svg").count() <= 8 && page.contains("tuned on these very benchmarks"));
    assert!(page.contains("On golomb 12 and golomb 13, gecode counts choices and failures in its"));
    assert!(
        page.contains("slow raises 4,096 events") && page.contains("0.683× its time on knapsack")
    );
    assert!(
        page.contains("href=\"pages/scaling.html\"") && lab.path("out/pages/scaling.html").exists()
    );
}

#[test]
fn the_headline_sets_like_against_like() {
    let knapsack = "knapsack,3,optimal,122,12400,20867,20745";
    let report = report(&[
        runs(knapsack, "microcp,global,,9,,", 200.0),
        runs(knapsack, "microcp,linear,,9,,", 10.0),
        runs(knapsack, "gecode,linear,,9,,", 20.0),
    ]);
    let printed = report.lab.bench("report . --print headline").stdout;
    assert!(printed.contains("knapsack 3 (linear)") && printed.contains("2.00×"));
    assert!(!printed.contains("0.100×") && report.read("tables/table-5.md").contains("0.100×"));
}

#[test]
fn faults_are_shown_and_fail_the_command() {
    let report = report(&[
        runs("golomb,10,optimal,10,56,19938,19920", "microcp,,,9,,", 1.0),
        runs(GOLOMB, "gecode,,,9,,", 100.0),
        runs("magic-s,128,solved,1,,500,499", "microcp,,,9,,", 1.0),
        runs("mine,1,optimal,1,7,,", "microcp,,,,,", 1.0),
        runs("mine,1,unsatisfiable,0,,,", "gecode,,,,,", 1.0),
    ]);
    assert_eq!(report.output.code, 1);
    for fault in [
        "objective 56; the authors have 55",
        "500 choices and 499 failures",
        "microcp says optimal, 7; gecode says unsatisfiable",
    ] {
        assert!(report.output.stderr.contains(fault) && report.read("index.html").contains(fault));
    }
    assert!(!report.has("plots/figure-21.svg"), "a wrong answer has no time");
}

#[test]
fn styles_show_where_each_wins() {
    let row = |size, style, ms, closures, triggers| {
        format!(
            "styles,sum,{size},{style},microcp,solved,{ms},{},{closures},{triggers}\n",
            closures + triggers
        )
    };
    let rows = [
        row(1, "counting", 9, 80, 0),
        row(1, "triggers", 3, 0, 10),
        row(90, "counting", 9, 80, 0),
        row(90, "triggers", 18, 0, 95),
    ];
    let header = "experiment,benchmark,size,variant,solver,status,wall_ms,propagations,closure_events,trigger_events";
    let report = Report::of(&format!("{header}\n{}", rows.concat()));
    assert!(report.read("report.md").contains(
        "At size 1, triggers is the fastest, by up to 3.00×. At size 90, counting is the fastest, by up to 2.00×."
    ));
    assert!(report.read("tables/styles.csv").contains("sum,90,triggers,18,2,95,0,95"));
    assert!(report.has("plots/styles-events-sum.svg"));
}

#[test]
fn names_from_users_stay_text() {
    let report = Report::of(include_str!("../data/awkward-names.csv"));
    assert_eq!(report.output.code, 0);
    let further = fs::read_dir(report.lab.path("out/pages")).unwrap();
    let further = further.map(|page| fs::read_to_string(page.unwrap().path()).unwrap());
    let page = report.read("index.html") + &further.collect::<String>();
    assert!(page.contains("&lt;script&gt;alert(1)") && !page.contains("The paper's claims"));
    for markup in ["<script", "<img", "<lib>", "@v<b>", "</td>past"] {
        assert!(!page.contains(markup), "{markup}");
    }
    assert!(report.read("report.md").contains(r"\<img src=x\> \[a\](b) \*\|\*"));
    let latex = report.read("tables/measurements.tex");
    assert!(latex.contains(r"\textbackslash{}input\{/x\}") && latex.contains(r"\$\_\%\&\#"));
    assert!(report.read("tables/measurements.csv").contains(",\"'=cmd|"));
    assert_eq!(fs::read_dir(report.lab.path("")).unwrap().count(), 2, "a name left the folder");
}

#[test]
fn a_new_report_replaces_the_old_one_and_nothing_else() {
    let report = report(&[runs(GOLOMB, "microcp,,,9,,", 1.0)]);
    assert!(report.has("tables/table-5.tex"));
    let report = report
        .with("out/tables/mine.csv", "mine")
        .with("runs.csv", &format!("{HEADER}{}", runs(ORDER, "microcp,,,2016,,", 1.0)));
    assert!(report.has("tables/table-1.tex") && !report.has("tables/table-5.tex"));
    assert!(report.has("pages/micro.html") && !report.has("pages/applications.html"));
    assert_eq!(report.read("tables/mine.csv"), "mine");

    let report = report.with("out/pages/micro.html", "my notes");
    assert_eq!(report.read("pages/micro.html"), "my notes");
    assert!(report.output.stderr.contains("micro.html is not a report"));

    let report = report.with("out/index.html", "my home page");
    assert_eq!(report.read("index.html"), "my home page");
    report.output.expect_error("index.html is not a report");
}

#[test]
fn bad_input_gets_a_line_that_names_the_cause() {
    report(&[]).output.expect_error("holds no runs");
    let report = report(&[runs(GOLOMB, "microcp,,,9,,", 1.0)]);
    let unknown = report.lab.bench("report . --print table-9");
    assert!(unknown.stderr.contains(" table-5,"));
    unknown.expect_error("no table `table-9`; they have ");
    let report = report.with("profiles/cut.json", "{\"benchmark\": \"gol");
    report.output.expect_error("cut.json is not a profile");
}

/// The folder is a real run's, and must never be changed: it stands for users' old results.
#[test]
fn a_folder_of_format_1_still_opens() {
    let lab = Lab::new();
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/format-1");
    std::os::unix::fs::symlink(stored, lab.path("old")).unwrap();
    assert!(lab.bench("report old --out out").expect(1).stderr.contains("crash from broken"));
    for (table, line) in [
        ("table-1", "magic-s,8,2,2.009,0.015556349,2.993,1.1341993,19,19,787,"),
        ("table-3", "17.647058,0.14752941,AtMost::propagate,propagators"),
        ("latency", "golomb,8,microcp,1183,2233,6923,79999,31,111,137"),
        ("counters-simulated", "magic-s,8,gecode,5854547,42259,60172,34087"),
        ("allocators-time", "knapsack #2,microcp,segregated,2.4255"),
        ("unfinished", "golomb 13,microcp,timed,timeout,1"),
        ("environment", "processor,AMD EPYC"),
    ] {
        let text = lab.read(&format!("out/tables/{table}.csv"));
        assert!(text.contains(line), "{table}: {text}");
    }
    lab.bench("compare old old --solvers microcp microcp").expect(0);
}
