//! What goes into a paper: `report.toml`, LaTeX, and the way back from a figure to its runs.

use std::fmt::Write;
use std::fs;

use crate::Report;
use crate::questions::study;

#[test]
fn a_file_describes_tables_and_plots_with_selections_of_their_own() {
    let report = study().with(
        "report.toml",
        r#"
        labels = { a = "A & co", rate = "rate (1/s)" }
        measure = [{ name = "rate", formula = "failures / time", better = "more" }]
        table = [
            { name = "rates", where = ["family=y"], solvers = ["b", "a"], columns = ["rate"] },
            { name = "short", from = "ranking", columns = ["solver", "closed"] },
        ]
        plot = [
            { name = "cactus", kind = "cactus", where = ["family=x"], scale = "linear" },
            { name = "work", kind = "scatter", measure = "failures", by = "family" },
            { name = "cost", kind = "points", x = "failures", y = "time" },
        ]
        "#,
    );
    assert_eq!(
        report.read("tables/rates.csv"),
        "solver,rate\nb,66.666664\nA & co,3333.3333\nvirtual best,3333.3333\n"
    );
    let latex = report.read("tables/rates.tex");
    assert!(
        latex.contains(r"solver & rate (1/s) \\") && latex.contains(r"A \& co & \textbf{3,333}")
    );
    assert!(report.read("tables/short.csv").starts_with("solver,closed,"));
    assert_eq!(
        report.read("plots/work.csv"),
        "series,A & co: failures,b: failures,problem,run\nx,100,400,x/q,3\ny,10000,100,y/r,5\n"
    );
    assert!(report.read("index.html").contains("It leaves out 1 of 3 points"));
    assert_eq!(report.read("plots/cost.csv").lines().count(), 6);

    let cactus = report.read("plots/cactus.tex");
    assert!(
        cactus.contains("(1,1) (2,2)")
            && cactus.contains(r"A \& co (2 of 2)")
            && cactus.contains("xmode=normal")
    );
    assert!(cactus.lines().all(|line| line.starts_with('%') || !line.contains("Problems closed")));

    let report = report.with("report.toml", "");
    assert!(
        !report.has("plots/work.tex")
            && !report.has("plots/work.csv")
            && !report.has("tables/rates.tex")
    );
}

#[test]
fn a_fault_in_the_file_is_named() {
    for (text, cause) in [
        ("\nwere = []", "report.toml:2: unknown field `were`"),
        ("[[plot]]\nname = 'p'\nkind = 'pie'", "report.toml:3: unknown variant `pie`"),
        ("[[plot]]\nname = 'p'", "plot `p`: it needs a `kind`"),
        ("[[plot]]\nname = 'p'\nkind = 'cactus'\nx = 'time'", "takes no `x`"),
        ("[[plot]]\nname = 'p'\nkind = 'gap'", "needs problems with an objective"),
        ("[[table]]\nname = '../t'", "one has `../t`"),
        ("[[table]]\nname = 't'\n[[table]]\nname = 't'", "two tables are called `t`"),
        ("[[table]]\nname = 't'\nwhere = ['family=z']", "table `t`: in the filter `family=z`"),
        ("[[table]]\nname = 't'\nfrom = 'status'\ncolumns = ['rus']", "unknown column `rus`"),
        ("[[measure]]\nname = 'm'\nformula = 'm'", "measure `m`: in the formula `m`"),
    ] {
        study().with("report.toml", text).output.expect_error(cause);
    }
}

#[test]
fn a_point_and_a_row_lead_to_the_command_and_the_output() {
    let runs = "benchmark,size,solver,status,wall_ms,run,command\n\
                p,0,a,solved,5,1,solve p\nq<,0,a,solved,9,2,solve '<q>'\n";
    let long = format!("first\n{}last", "middle\n".repeat(9000));
    let report = Report::of(runs).with("stdout/2.txt", &long).with("stderr/2.txt", "<b>\x1b");
    let link = r#"href="../pages/runs-1.html#r1">"#;
    let plot = report.read("plots/cactus.svg");
    assert!(plot.lines().any(|line| line.contains(link) && line.contains("<title>q&lt;</title>")));
    assert!(report.read("pages/problems.html").contains(&format!("{link}q&lt;</a>")));

    let page = report.read("pages/runs-1.html");
    let run = page.split("<article id=r1>").nth(1).unwrap();
    for shown in [
        "solved",
        "solve '&lt;q&gt;'",
        ">first\n",
        "last<",
        "&lt;b&gt; <",
        "\"../../stdout/2.txt\"",
    ] {
        assert!(run.contains(shown), "{shown}");
    }
    assert!(run.len() < long.len() / 3 && !page.contains("<script"));
}

#[test]
fn an_exact_count_has_no_interval_beside_it() {
    let printed = study().lab.bench("report . --columns closed,no-answer --print ranking").stdout;
    let row = printed.lines().find(|line| line.starts_with("b ")).unwrap();
    assert_eq!(Vec::from_iter(row.split_whitespace()), ["b", "2", "1"]);
}

#[test]
fn a_study_of_files_has_no_word_of_the_paper_and_no_empty_column() {
    let report = study();
    let text = report.read("report.md");
    for word in ["paper", "benchmark", "largest size", "failures", "choices", "closure", "kernel"] {
        assert!(!text.contains(word), "{word}");
    }
    for file in fs::read_dir(report.lab.path("out/tables")).unwrap() {
        let name = file.unwrap().path().file_stem().unwrap().display().to_string();
        let rows = report.table(&name);
        for column in rows[0].keys() {
            assert!(rows.iter().any(|row| !row[column].is_empty()), "{name}: {column}");
        }
    }
}

#[test]
fn twelve_long_names_of_a_sweep_keep_a_label_and_a_curve_each() {
    let mut runs = "benchmark,size,solver,status,wall_ms\n".to_owned();
    let [before, after] = ["restart=geometric ", " phase=target-best"].map(|word| word.repeat(3));
    for (problem, k) in (0..24).map(|i| (i / 12, i % 12)) {
        writeln!(runs, "p{problem},0,{before}k={k}{after},solved,{}", 1 + 400_000 * k * problem)
            .unwrap();
    }
    let report = Report::of(&runs);
    for plot in ["cactus.svg", "cactus.tex", "ranking-points.svg", "ranking-points.tex"] {
        let text = report.read(&format!("plots/{plot}"));
        assert!((0..12).all(|k| text.contains(&format!("k={k} "))), "{text}");
    }
    assert!(report.read("plots/cactus.tex").contains("xmax=5000, xlabel={wall time (s)}"));
}
