//! `trial`, which a tuner calls.

mod common;

use common::{BENCH, CNF, Lab, Output};

/// The solver answers with `k + 10 * m + 100 * seed`, and in other ways for some `k`.
fn lab() -> Lab {
    let script = r#"echo ran >>calls; echo "c work: $(($2 + 10 * $3 + 100 * $4))"
        case $2 in 7) exit 1;; 8) echo 's UNKNOWN';; 9) echo 'v 1 2 0'; exit 10;; *) exit 10;; esac"#;
    let experiments = "name = 'train'\n[[experiment]]\nname = 'test'\nfiles = ['other/q.cnf']";
    let lab = Lab::with_files("'competition'", experiments, &[script]);
    lab.edit("'{file}']", "'{file}', '{k}', '{m}', '{seed}']\nsweep = { k = [1, 2], m = [3] }");
    lab.write("s.toml", format!("time_limit_s = 30\n{}", lab.read("s.toml")));
    lab.write("other/q.cnf", CNF);
    lab
}

fn trial(lab: &Lab, words: &str) -> Output {
    lab.bench(&format!("trial s.toml --out out {words}"))
}

#[test]
fn a_trial_is_run_once_stored_and_priced() {
    let lab = lab();
    assert_eq!(lab.bench("trial s.toml --list --experiment test").expect(0).stdout, "q\n");
    for (words, code, cost) in [
        ("--problem p --cost work", 0, "131"),
        ("--problem other/q.cnf --cost work k=5 m=4 --seed 2", 0, "245"),
        ("--problem q --cost work --seed 2 -- --m=4 --k=5", 0, "245"),
        ("--problem p k=8", 0, "60"),
        ("--problem p k=8 --cost par10", 0, "300"),
        ("--problem p k=8 --cost work", 0, "inf"),
        ("--problem p k=7", 1, "60"),
        ("--problem p k=9", 1, "inf"),
    ] {
        assert_eq!(trial(&lab, words).expect(code).stdout.trim(), cost, "{words}");
    }
    let seconds: f64 = trial(&lab, "--problem p").expect(0).stdout.trim().parse().unwrap();
    assert!((1e3 * seconds - lab.column("wall_ms")[0].parse::<f64>().unwrap()).abs() < 1e-6);
    assert_eq!(lab.read("calls").lines().count(), 5);
    assert_eq!(lab.columns("solver experiment seed")[1], "s0 k=5 m=4|test|2");

    trial(&lab, "--problem r").expect_error("unknown problem `r`; accepted: p, q");
    trial(&lab, "--problem p kk=1").expect_error("did you mean `k`?");
    trial(&lab, "--problem p k").expect_error("not KEY=VALUE");
    trial(&lab, "--problem p --cost wrok").expect_error("did you mean `work`?");
    trial(&lab, "--problem p --experiment tset").expect_error("unknown experiment");
    lab.write("0.sh", "exit 10");
    trial(&lab, "--problem p k=6").expect_error("a different binary");
}

#[test]
fn trials_share_a_folder_side_by_side() {
    let lab = lab();
    // Each waits for all the others, so they finish only side by side.
    lab.write(
        "0.sh",
        "echo $2; touch at$2; until [ $(ls at* | wc -l) = 4 ]; do sleep 0.05; done; exit 10",
    );
    let all = [1, 2, 3, 4].map(|k| lab.spawn(&format!("trial s.toml --out out --problem p k={k}")));
    assert!(all.map(|mut trial| trial.wait().unwrap().success()) == [true; 4]);
    lab.expect_complete(4);
    for row in lab.rows() {
        let printed = lab.read(&format!("out/stdout/{}.txt", row["run"]));
        assert_eq!(row["configuration"], format!("k={} m=3", printed.trim()));
    }
    lab.bench("report out --out report").expect(0);
}

#[test]
#[ignore = "needs Optuna and MiniSat: run `make test-external`"]
fn optuna_tunes_a_solver_and_the_winner_meets_problems_that_it_never_saw() {
    let (lab, python) = (Lab::new(), std::env::var("MICROCP_PYTHON").unwrap_or("python3".into()));
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/tuning/.");
    assert!(lab.command("cp").args(["-r", example, "."]).status().unwrap().success());
    let mut tune = lab.command(&python);
    tune.args(["tune.py", "--trials", "4", "--variables", "90"]).env("MICROCP_BENCH", BENCH);
    let stdout = Output::of(&mut tune).expect(0).stdout;
    assert!(stdout.contains("On the problems that were kept out"), "{stdout}");
    let open = |name| microcp_bench::results::Results::open(&lab.path(name)).unwrap().rows;
    let (train, test) = (open("results/train"), open("results/test"));
    assert!(train.len() == 4 * 12 && train.iter().all(|row| row.status.finished()));
    assert!(
        test.len() >= 12
            && test.iter().all(|row| train.iter().all(|t| t.input_hash != row.input_hash))
    );
    let mut totals = std::collections::BTreeMap::<_, u64>::new();
    train.iter().for_each(|row| *totals.entry(&row.solver).or_default() += row.failures.unwrap());
    let winner = totals.into_iter().min_by_key(|total| total.1).unwrap().0;
    assert!(test.iter().any(|row| row.solver == *winner), "{winner}");
}
