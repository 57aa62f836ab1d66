//! `compare` and `history` on made-up runs, whose right verdicts are known.

mod common;

use common::Lab;
use serde_json::Value;

/// The runs of one problem that the authors never measured.
#[derive(Clone, Copy)]
struct Runs {
    size: u64,
    repetitions: u32,
    status: &'static str,
    objective: u64,
    choices: u64,
    propagations: f64,
    instructions: f64,
    cpu_ms: f64,
    waiting_ms: f64,
    /// How far the times spread upwards, as a fraction.
    noise: f64,
    peak_kb: u64,
}

const OLD: Runs = Runs {
    size: 20,
    repetitions: 10,
    status: "optimal",
    objective: 283,
    choices: 500,
    propagations: 1e6,
    instructions: 1e9,
    cpu_ms: 100.0,
    waiting_ms: 0.0,
    noise: 0.03,
    peak_kb: 50_000,
};

const HEADER: &str = "benchmark,size,solver,status,solutions,objective,choices,failures,\
                      propagations,peak_rss_kb,mode,repetition,cpu_ms,wall_ms,simulated_instructions\n";

impl Runs {
    fn rows(self, solver: &str) -> String {
        let Self { size, status, .. } = self;
        let start = format!(
            "golomb,{size},{solver},{status},3,{},{},400,{},{}",
            self.objective, self.choices, self.propagations, self.peak_kb
        );
        let timed = (1..=self.repetitions).map(|round| {
            let cpu = self.cpu_ms * (1.0 + self.noise * f64::from(round * 7 % 10) / 9.0);
            format!("{start},timed,{round},{cpu},{},\n", cpu + self.waiting_ms)
        });
        timed.collect::<String>() + &format!("{start},simulated,1,,,{}\n", self.instructions)
    }
}

fn changed(change: impl FnOnce(&mut Runs)) -> Runs {
    let mut runs = OLD;
    change(&mut runs);
    runs
}

fn lab_with(folders: &[(&str, &[Runs])]) -> Lab {
    let lab = Lab::new();
    for (name, problems) in folders {
        std::fs::create_dir_all(lab.path(name)).unwrap();
        let rows: String = problems.iter().map(|runs| runs.rows("microcp")).collect();
        lab.write(&format!("{name}/runs.csv"), format!("{HEADER}{rows}"));
        lab.write(&format!("{name}/meta.json"), r#"{"machine":{"cpu":"A"}}"#);
    }
    lab
}

/// The verdict and then the signals raised, having checked that the exit code agrees.
fn verdict_of(lab: &Lab, arguments: &str) -> String {
    let output = lab.bench(&format!("compare {arguments} --json"));
    let json: Value = serde_json::from_str(&output.stdout).expect(&output.stderr);
    assert_eq!(output.code, i32::from(json["verdict"] == "regressed"));
    let problems = json["problems"].as_array().unwrap().iter();
    let findings = problems.flat_map(|problem| problem["findings"].as_array().unwrap());
    let words = [&json["verdict"]].into_iter();
    let words = words.chain(findings.map(|finding| &finding["signal"]));
    let words: Vec<_> = words.map(|word| word.as_str().unwrap()).collect();
    words.join(" ")
}

fn judge(change: impl FnOnce(&mut Runs)) -> String {
    let lab = lab_with(&[("old", &[OLD]), ("new", &[changed(change)])]);
    verdict_of(&lab, "old new")
}

#[test]
fn answers_and_trees_must_be_equal() {
    assert_eq!(judge(|_| {}), "unchanged");
    assert_eq!(judge(|r| r.objective = 282), "regressed answer");
    assert_eq!(judge(|r| r.choices = 499), "regressed tree");
    for status in ["crash", "wrong", "timeout", "out-of-memory"] {
        assert_eq!(judge(|r| r.status = status), "regressed run");
    }
}

#[test]
fn instructions_fail_past_two_percent() {
    assert_eq!(judge(|r| r.instructions = 1.019e9), "unchanged");
    assert_eq!(judge(|r| r.instructions = 1.021e9), "regressed instructions");
    assert_eq!(judge(|r| r.instructions = 0.97e9), "improved");
    let dearer = |total| judge(|r| (r.propagations, r.instructions) = (0.95e6, total));
    assert_eq!(dearer(1.01e9), "regressed instructions");
    assert_eq!(dearer(0.99e9), "unchanged");
    let more = judge(|r| (r.propagations, r.instructions) = (2e6, 1.1e9));
    assert_eq!(more, "regressed instructions");
}

#[test]
fn time_fails_only_when_its_whole_interval_is_past_the_threshold() {
    assert_eq!(judge(|r| r.cpu_ms = 120.0), "regressed time");
    assert_eq!(judge(|r| r.cpu_ms = 112.0), "unchanged");
    assert_eq!(judge(|r| r.noise = 0.5), "unchanged");
    assert_eq!(judge(|r| r.waiting_ms = 50.0), "regressed time");
    let more = judge(|r| (r.propagations, r.cpu_ms) = (2e6, 130.0));
    assert_eq!(more, "regressed time");
    let dearer = judge(|r| (r.propagations, r.cpu_ms) = (0.8e6, 108.0));
    assert_eq!(dearer, "regressed time");
}

#[test]
fn fewer_propagations_in_less_time_is_an_improvement() {
    let leaner = |r: &mut Runs| (r.propagations, r.cpu_ms, r.instructions) = (1e5, 90.0, 1.1e9);
    assert_eq!(judge(leaner), "improved");
}

#[test]
fn peak_memory_is_gated() {
    assert_eq!(judge(|r| r.peak_kb = 52_000), "unchanged");
    assert_eq!(judge(|r| r.peak_kb = 53_000), "regressed memory");
}

#[test]
fn thresholds_can_be_set() {
    let new = changed(|r| (r.instructions, r.cpu_ms, r.peak_kb) = (1.05e9, 120.0, 60_000));
    let lab = lab_with(&[("old", &[OLD]), ("new", &[new])]);
    let all = "regressed instructions time memory";
    assert_eq!(verdict_of(&lab, "old new"), all);
    let wide = "old new --instructions-threshold 6 --time-threshold 30% --memory-threshold 25";
    assert_eq!(verdict_of(&lab, wide), "unchanged");
    lab.bench("compare old new --time-threshold nan").expect_error("must be a number");
}

#[test]
fn interleaved_pairs_see_through_a_drift_that_hides_the_change_otherwise() {
    let old = changed(|r| r.noise = 2.0);
    let new = changed(|r| (r.noise, r.cpu_ms) = (2.0, 120.0));
    let lab = lab_with(&[("old", &[old]), ("new", &[new])]);
    lab.write("ab.csv", HEADER.to_owned() + &old.rows("a") + &new.rows("b"));
    assert_eq!(verdict_of(&lab, "old new"), "unchanged");
    let paired = verdict_of(&lab, "ab.csv ab.csv --solvers a b");
    assert_eq!(paired, "regressed time");
}

#[test]
fn an_accepted_change_passes_with_its_reason_and_excuses_nothing_else() {
    let dearer = changed(|r| r.instructions = 1.1e9);
    let lab = lab_with(&[
        ("old", &[OLD]),
        ("new", &[dearer]),
        ("crash", &[changed(|r| r.status = "crash")]),
    ]);
    let accept = |problem: &str, signal: &str, reason: &str| {
        let keys = format!("problems = [{problem:?}]\nsignals = [{signal:?}]\nreason = {reason:?}");
        lab.write("a.toml", format!("\u{feff}[[accept]]\r\n{keys}"));
    };
    let (arguments, command) = ("old new --accept a.toml", "compare old new --accept a.toml");
    for problem in ["golomb 20", "*"] {
        accept(problem, "instructions", "Checks overflow");
        assert_eq!(verdict_of(&lab, arguments), "accepted instructions");
        assert!(lab.bench(command).stdout.contains("Checks overflow"));
    }
    assert_eq!(verdict_of(&lab, "old crash --accept a.toml"), "regressed run");
    accept("golomb 20", "time", "Why");
    assert_eq!(verdict_of(&lab, arguments), "regressed instructions");
    accept("golomb 21", "instructions", "Why");
    let printed = lab.bench(command).expect(1).stdout;
    assert!(printed.contains("no such problem: golomb 21"));
    accept("*", "instructions", " ");
    lab.bench(command).expect_error("a.toml:1");
    accept("*", "run", "Why");
    lab.bench(command).expect_error("unknown value `run`");
}

#[test]
fn what_was_not_compared_is_said() {
    let few = changed(|r| (r.repetitions, r.cpu_ms) = (1, 500.0));
    let other = changed(|r| r.size = 21);
    let lab = lab_with(&[("old", &[OLD]), ("new", &[few, other]), ("other", &[other])]);
    lab.write("new/meta.json", r#"{"machine":{"cpu":"B"}}"#);
    let output = lab.bench("compare old new --markdown out/c.md --json out/c.json");
    let printed = output.expect(0).stdout;
    for words in [
        "The machines differ: A against B",
        "too few runs",
        "only the new side ran it: golomb 21",
        "No regression on 1 problem.",
    ] {
        assert!(printed.contains(words), "{printed}");
        assert!(lab.read("out/c.md").contains(words));
    }
    assert!(lab.read("out/c.json").contains("The machines differ"));
    assert!(!lab.bench("compare old old").stdout.contains("Warning"));
    lab.bench("compare old other").expect_error("no problem was solved");
    lab.bench("compare old gone").expect_error("gone");
    lab.bench("compare old new --solvers microcp x").expect_error("unknown solver `x`");
}

#[test]
fn history_follows_each_problem_over_the_folders() {
    let (halved, late) = (changed(|r| r.instructions = 5e8), changed(|r| r.size = 21));
    let lab = lab_with(&[("a", &[OLD]), ("b", &[halved, late]), ("c", &[OLD, late])]);
    lab.bench("history a b c --out h").expect(0);
    let table = lab.read("h/tables/history.csv");
    for row in
        ["golomb 20,a,1000000,1000,", "golomb 20,b,1000000,500,", "golomb 21,c,1000000,1000,"]
    {
        assert!(table.contains(row), "{table}");
    }
    for plot in ["all", "golomb-20", "golomb-21"] {
        let svg = lab.read(&format!("h/plots/history-{plot}.svg"));
        assert!(svg.contains("change (%)"));
    }
    lab.bench("history a --out h").expect_error("two folders");
}

#[test]
fn history_tells_folders_of_one_name_apart() {
    let lab = lab_with(&[("all/v1/paper", &[OLD]), ("all/v2/paper", &[OLD])]);
    let table = lab.bench("history all/v1/paper all/v2/paper --out h").expect(0).stdout;
    assert!(table.contains(" v1/paper") && table.contains(" v2/paper"), "{table}");
}

#[test]
fn an_estimate_of_instructions_gives_way_to_the_simulation() {
    // The hardware's figures would hide the rise that the simulation shows.
    for (reading, expected) in [
        ("1000000000,1", "unchanged"),
        ("1000000000,0.5", "regressed instructions"),
        ("0,", "regressed instructions"),
    ] {
        let lab = lab_with(&[("old", &[OLD]), ("new", &[changed(|r| r.instructions = 1.032e9)])]);
        for file in ["old/runs.csv", "new/runs.csv"] {
            let cells = |line: &str| match line {
                _ if line.starts_with("benchmark") => "instructions,instructions_coverage",
                _ if line.contains("timed") => reading,
                _ => ",",
            };
            let text = lab.read(file);
            lab.write(file, String::from_iter(text.lines().map(|l| format!("{l},{}\n", cells(l)))));
        }
        assert_eq!(verdict_of(&lab, "old new"), expected, "{reading}");
    }
}

#[test]
fn a_tree_that_already_varied_is_not_judged() {
    let lab = lab_with(&[("old", &[OLD]), ("new", &[changed(|r| r.choices = 499)])]);
    lab.write("old/runs.csv", lab.read("old/runs.csv").replacen(",500,", ",480,", 1));
    let said = lab.bench("compare old new").expect(0).stdout;
    assert!(said.contains("the search varies from run to run"), "{said}");
}
