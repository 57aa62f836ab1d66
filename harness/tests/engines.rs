//! The learning engine, from `solve` and from a suite.

mod common;

use common::Lab;
use serde_json::{Value, json};

#[test]
fn both_engines_give_the_same_answers() {
    let lab = Lab::new();
    for problem in [
        "golomb 7",
        "knapsack 1",
        "knapsack --instance 2 --variant linear",
        "magic-s 4",
        "magic-s 6",
        "ppp 3",
        "sport 4",
        "sport 6",
        "circuit 5",
    ] {
        let [plain, learned] = ["propagation", "learning"].map(|engine| {
            let run = lab.bench(&format!("solve {problem} --engine {engine} --json")).expect(0);
            serde_json::from_str::<Value>(&run.stdout).unwrap()
        });
        assert_eq!([&plain["engine"], &learned["engine"]], [&Value::Null, &json!("learning")]);
        let answer = if plain["objective"].is_null() { "solutions" } else { "objective" };
        for key in ["status", answer] {
            assert_eq!(plain[key], learned[key], "{problem}: {key}");
        }
    }
}

#[test]
fn what_the_learning_engine_cannot_do_is_refused() {
    let lab = Lab::new();
    for (arguments, words) in [
        ("golomb --engine lerning", "did you mean `learning`"),
        ("golomb --engine learning --threads 2", "one thread"),
        ("golomb --engine learning --search impact", "has its own search"),
        ("chain --engine learning", "offset"),
    ] {
        lab.bench(&format!("solve {arguments}")).expect_error(words);
    }
}

#[test]
fn a_suite_runs_both_engines_and_a_time_out_keeps_its_counts() {
    let lab = Lab::new();
    lab.write(
        "s.toml",
        "[[experiment]]\nbenchmarks = ['golomb']\nsizes = [6]\nengines = ['propagation', 'learning']\n\
         [[experiment]]\nbenchmarks = ['golomb']\nsizes = [14]\nengines = ['learning']\n\
         time_limit_s = 2\ngrace_s = 20",
    );
    lab.bench("run s.toml --out out").expect(0);
    let mut rows = lab.columns("size engine status counting");
    rows.sort();
    assert_eq!(
        rows,
        ["14|learning|timeout|native", "6|learning|optimal|native", "6||optimal|paper"]
    );
    assert!(lab.column("failures").iter().all(|failures| !failures.is_empty()));
    let table = lab.bench("report out --print learning").expect(0).stdout;
    assert!(table.contains("golomb 6") && table.contains("gain in time"), "{table}");
}
