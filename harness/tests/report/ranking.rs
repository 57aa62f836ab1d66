//! The ranking, on studies small enough to score by hand.

use std::fmt::Write;

use crate::Report;

const HEADER: &str = "benchmark,size,solver,seed,sense,status,objective,wall_ms,time_limit_s,run\n";

/// Each line has a problem, a solver, a seed, the sense, the status, the objective and the time.
/// The limit is 10 s.
fn csv(lines: &str) -> String {
    let lines = (1..).zip(lines.split_whitespace());
    let lines = lines.map(|(run, line)| format!("{},10,{run}\n", line.replacen(',', ",0,", 1)));
    HEADER.to_owned() + &lines.collect::<String>()
}

fn study(lines: &str) -> Report {
    Report::of(&csv(lines))
}

impl Report {
    /// The numbers in a column of the standings, by solver.
    pub fn standings(&self, column: &str) -> String {
        let rows = self.table("ranking").into_iter().filter(|row| !row[column].is_empty());
        Vec::from_iter(rows.map(|row| format!("{} {}", row["solver"], row[column]))).join(", ")
    }
}

#[test]
fn points_are_those_of_the_challenge() {
    for (lines, points) in [
        ("p,a,,min,timeout,7,10000 p,b,,min,timeout,,10000", "a 1, b 0"),
        ("p,a,,min,timeout,7,10000 p,b,,min,timeout,6,10000", "b 1, a 0"),
        ("p,a,,max,timeout,7,10000 p,b,,max,timeout,6,10000", "a 1, b 0"),
        ("p,a,,min,timeout,6,10000 p,b,,min,optimal,6,9000", "b 1, a 0"),
        ("p,a,,min,optimal,6,1000 p,b,,min,optimal,6,3000", "a 0.75, b 0.25"),
        ("p,a,,min,optimal,6,1999 p,b,,min,optimal,6,3001", "a 0.75, b 0.25"),
        ("p,a,,sat,solved,,999 p,b,,sat,solved,,1", "b 0.5, a 0.5"),
        ("p,a,,sat,solved,,999 p,b,,sat,solved,,1000", "a 1, b 0"),
        ("p,a,,sat,unsatisfiable,,4000 p,b,,sat,unsatisfiable,,1000", "b 0.8, a 0.2"),
        ("p,a,,min,timeout,6,10000 p,b,,min,out-of-memory,6,20", "a 0.5, b 0.5"),
        ("p,a,,min,timeout,,10000 p,b,,min,crash,,1", "a 0, b 0"),
        ("p,a,,min,wrong,1,1 p,b,,min,timeout,9,10000", "b 1, a 0"),
        ("p,a,,sat,solved,,1 p,b,,sat,solved,,1 p,c,,sat,timeout,,10000", "a 1.5, b 1.5, c 0"),
    ] {
        assert_eq!(study(lines).standings("points"), points, "{lines}");
    }
}

#[test]
fn each_measure_has_its_value_and_the_virtual_best_takes_the_best_of_each() {
    let report = study(
        "p,a,,min,optimal,50,2000 p,b,,min,timeout,100,10000 \
         q,a,,sat,timeout,,10000 q,b,,sat,solved,,4000",
    );
    let report =
        report.with("trace.csv", "run,time_ms,objective\n1,1000,100\n1,2000,50\n2,5000,100\n");
    assert_eq!(report.standings("closed"), "a 1, b 1, virtual best 2");
    assert_eq!(report.standings("by it alone"), "a 1, b 1");
    assert_eq!(report.standings("no answer"), "a 1, b 0, virtual best 0");
    assert_eq!(report.standings("PAR2 (s)"), "a 11, b 12, virtual best 3");
    // For a, a second with no solution and a second at half the gap.
    assert_eq!(report.standings("primal integral (%)"), "a 15, b 75, virtual best 15");
    assert_eq!(
        report.read("tables/status.csv"),
        "solver,runs,optimal,solved,timeout with a solution,timeout with none\na,2,1,0,0,1\nb,2,0,1,1,0\n"
    );
    for plot in ["ranking-points", "cactus", "gap", "performance-profile", "objective-p"] {
        assert!(report.has(&format!("plots/{plot}.svg")), "{plot}");
    }
    assert!(report.read("index.html").contains("a and b tie"));
}

#[test]
fn seeds_are_samples_of_one_problem() {
    let seeds =
        (0..20).map(|seed| format!("p,a,{seed},sat,solved,,1 p,b,{seed},sat,timeout,,10000 "));
    let others = "q,a,1,sat,timeout,,10000 q,a,2,sat,solved,,5 q,b,,sat,solved,,5";
    let report = study(&(seeds.collect::<String>() + others));
    assert_eq!(report.standings("points"), "a 1.25, b 0.75");
    assert_eq!(report.standings("closed"), "a 1.5, b 1, virtual best 2");
    assert!(report.read("index.html").contains("but not surely"));
    assert_eq!(report.table("headline").len(), 3, "two problems and their mean");
}

#[test]
fn a_win_takes_enough_problems_and_names_what_the_winner_loses() {
    let page = |problems: usize| {
        let problem = |p| format!("p{p},a,,min,timeout,1,10000 p{p},b,,min,timeout,2,10000 ");
        let closed = "q,a,,sat,timeout,,10000 q,b,,sat,solved,,1";
        study(&((0..problems).map(problem).collect::<String>() + closed)).read("index.html")
    };
    assert!(page(3).contains("a leads, with 3.00 points to 1.00 for b, but not surely."));
    let clear = page(19);
    assert!(clear.contains("a wins, with 19.0 points to 1.00 for b."));
    assert!(
        clear.contains("takes 95.0% of the points") && clear.contains("But b closes the most.")
    );
}

#[test]
fn all_the_ranked_meet_the_same_problems() {
    let both = |p| format!("p{p},a,,sat,solved,,3 p{p},b,,sat,solved,,1 ");
    let rest = "q,a,,sat,solved,,1 p0,c,,sat,solved,,1 r,a,,min,optimal,4,1 r,b,,min,optimal,5,9";
    let report = study(&((0..4).map(both).collect::<String>() + rest));
    assert_eq!(report.standings("fine points"), "b 3, a 1");
    let page = report.read("index.html");
    for words in [
        "1 problem that not every solver ran",
        "1 problem whose answers contradict",
        "to be ranked: c.",
    ] {
        assert!(page.contains(words), "{words}");
    }
}

#[test]
fn a_short_limit_does_not_lower_par2() {
    let report = Report::of(&format!(
        "{HEADER}p,0,a,,sat,timeout,,1000,1,1\np,0,b,,sat,solved,,5000,10,2\n"
    ));
    assert_eq!(report.standings("PAR2 (s)"), "b 5, a 20, virtual best 5");
    let page = report.read("index.html");
    assert!(page.contains("different time limits") && page.contains("from 1 to 10 s"));
}

#[test]
fn nobody_wins_by_having_more_time() {
    let page = |ours: &str, theirs: &str| {
        let problem = |p| format!("p{p},0,a,,sat,{ours},0\np{p},0,b,,sat,{theirs},0\n");
        Report::of(&(HEADER.to_owned() + &(0..20).map(problem).collect::<String>()))
            .read("index.html")
    };
    let cut_short = "timeout,,1000,1";
    for longer in ["solved,,5000,10", "solved,,5000,"] {
        assert!(page(longer, cut_short).contains("but not on equal terms"), "{longer}");
    }
    let fair = page("solved,,500,1", cut_short);
    assert!(fair.contains("a wins") && fair.contains("There is none for b"));
    assert!(page("solved,,1,10", "solved,,1900,2").contains("a wins"));
}

#[test]
fn the_conditions_stand_beside_the_result() {
    let metadata = r#"{"format": 1, "jobs": 2, "notes": ["a was tuned on these."]}"#;
    let report = study("p,a,,sat,solved,,1 p,b,,sat,solved,,2").with("meta.json", metadata);
    let conditions =
        "The time limit was 10 s. Up to 2 runs were made at a time. a was tuned on these.";
    assert!(report.read("index.html").contains(conditions));
}

#[test]
fn the_searches_of_one_solver_are_ranked_too() {
    let header = "benchmark,size,solver,search,status,wall_ms\n";
    let report = Report::of(&format!("{header}p,1,a,,solved,3\np,1,a,impact,solved,1\n"));
    assert_eq!(report.standings("fine points"), "a, impact 0.75, a 0.25");
}

#[test]
fn a_large_study_has_short_pages_and_whole_files() {
    let mut lines = String::new();
    for p in 0..1000 {
        write!(lines, "p{p},a,,min,optimal,1,{p}1 p{p},b,,min,timeout,2,10000 ").unwrap();
    }
    let report = study(&lines);
    assert_eq!(report.table("problems").len(), 2000);
    let page = report.read("pages/problems.html");
    assert!(page.matches("<tr").count() < 600 && page.contains("All 2,000 rows"));
    assert!(report.read("index.html").len() < 100_000);
}

#[test]
fn learning_is_set_against_the_engine_without_it() {
    let header = "benchmark,size,solver,engine,status,failures,wall_ms\n";
    let rows = "p,1,a,,solved,100000,100\np,1,a,learning,solved,1000,10\n\
                q,1,a,,solved,1000,10\nq,1,a,learning,timeout,5000,500\n";
    let report = Report::of(&format!("{header}{rows}"));
    let page = report.read("index.html");
    assert!(page.contains("Learning pays on 1 of 2 problems, and loses on 1."));
    assert!(page.contains("a failure costs 10.0×"));
    let table = report.table("learning");
    let gains =
        ["gain in time", "gain in failures", "with µs a failure"].map(|name| &*table[0][name]);
    assert_eq!(gains, ["10", "100", "10"]);
    assert_eq!([&table[1]["gain in time"], &table[1]["gain in time high"]], ["", "0.02"]);
}

#[test]
fn the_node_rate_is_of_failures_per_second_also_on_unlike_trees() {
    let report = Report::of(
        "benchmark,size,solver,status,failures,wall_ms,time_limit_s\n\
         closed,0,a,solved,100,10,10\nclosed,0,b,solved,5000,4000,10\n\
         open,0,a,solved,1000,1000,10\nopen,0,b,timeout,20000,10000,10\n\
         also,0,a,timeout,2000,10000,10\nalso,0,b,timeout,1000,10000,10\n\
         quick,0,a,solved,900,1,10\nquick,0,b,solved,900,300,10\n\
         shallow,0,a,solved,50,10,10\nshallow,0,b,solved,900,9000,10\n",
    );
    let [pair] = &report.table("node-rate")[..] else { panic!("two solvers make one pair") };
    let columns = ["solver", "against", "problems", "median", "slower on", "least", "least on"];
    assert_eq!(columns.map(|column| &*pair[column]), ["a", "b", "3", "2", "1", "0.5", "open"]);
    assert!((pair["geometric mean"].parse::<f64>().unwrap() - 2.0).abs() < 1e-9);
}

#[test]
fn solutions_without_times_have_no_primal_integral() {
    let report = study("p,a,,min,optimal,50,2000 p,b,,min,optimal,50,4000")
        .with("trace.csv", "run,time_ms,objective\n1,1000,50\n")
        .with("meta.json", "{}");
    assert_eq!(report.standings("primal integral (%)"), "a 10");
    assert!(report.read("index.html").contains("none for b, whose solutions have no stored times"));
    assert!(!report.read("plots/gap.svg").contains("\nb\n"));
    let print = |path| report.lab.bench(&format!("report {path} --print ranking")).stdout;
    assert_eq!(print("runs.csv"), print("."));
}

#[test]
fn the_sizes_of_a_benchmark_are_one_sample() {
    let page = |problem: fn(usize) -> String| {
        let runs = (0..30).map(problem).map(|p| format!("{p},a,solved,1\n{p},b,timeout,9\n"));
        let header = "benchmark,size,solver,status,wall_ms\n".to_owned();
        Report::of(&(header + &runs.collect::<String>())).read("index.html")
    };
    assert!(page(|n| format!("p{n},1")).contains("a wins"));
    assert!(page(|n| format!("p,{n}")).contains("a wins"));
    let two = page(|n| format!("p{},{n}", n % 2));
    assert!(two.contains("but not surely") && two.contains("sizes or data of 2 models"));
}

#[test]
fn a_crash_fails_the_command_and_is_drawn_at_the_limit() {
    let plot = |ms| {
        let lines = "q,a,,sat,solved,,50 q,b,,sat,solved,,70 p,a,,sat,solved,,500";
        let report = study(&format!("{lines} p,b,,sat,crash,,{ms}"));
        assert!(report.output.code == 1 && report.output.stderr.contains("crash from b on p"));
        report.read("plots/scatter.svg")
    };
    assert_eq!(plot(2), plot(10_000));
}

#[test]
fn the_report_counts_the_checked_answers_and_names_the_rest() {
    let rows = "p,0,a,solved,1\np,0,b,solved,0\np,0,c,solved,\np,0,d,timeout,\n";
    let report = Report::of(&format!("benchmark,size,solver,status,checked\n{rows}"));
    for text in [&report.output.stderr, &report.read("index.html")] {
        assert!(text.contains("1 of 3 answers checked"), "{text}");
        assert!(text.contains("The answers of b (1 run) could not be checked."));
        assert!(text.contains("No checker saw the answers of c (1 run)."));
    }
}

#[test]
fn interleaved_runs_are_compared_in_pairs() {
    let width = |run: fn(u32, u32) -> u32| {
        let round = |r| {
            let (a, b) = (run(r, 0), run(r, 1));
            format!("p,1,a,solved,{r},{a},{}\np,1,b,solved,{r},{b},{}\n", 100 * r, 200 * r + r % 2)
        };
        let header = "benchmark,size,solver,status,repetition,run,wall_ms\n".to_owned();
        let table =
            Report::of(&(header + &(1..=8).map(round).collect::<String>())).table("headline");
        let end = |end| table[0][&format!("time (ms) ratio {end}")].parse::<f64>().unwrap();
        end("high") / end("low")
    };
    assert!(width(|round, side| 2 * round + (round + side) % 2) < 1.01);
    assert!(width(|round, side| round + 8 * side) > 2.0);
}
