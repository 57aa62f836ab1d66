//! The harness with the real Gecode peer and the real cachegrind.

mod common;

use common::{ANSWER, Lab};

#[test]
#[ignore = "needs the Gecode peer: run `make test-external`"]
fn the_peer_explores_the_authors_trees_on_all_ten_benchmarks() {
    let peer = std::env::var("MICROCP_GECODE").expect("MICROCP_GECODE names the peer");
    let mut suite = format!(
        "modes = ['timed', 'instrumented']\n\
         [[solver]]\nname = 'gecode'\ncommand = [{peer:?}]\ninstrument = true\n"
    );
    for cells in [
        "benchmarks = ['order', 'slow', 'magic-s', 'magic-r', 'golomb', 'ppp']\nsizes = [8]",
        "benchmarks = ['knapsack']\ninstances = [2, 3]",
        "benchmarks = ['slab', 'perfect', 'sport']\nsearches = ['default']",
        "benchmarks = ['ppp']\ndata = ['no-guests.txt']",
    ] {
        suite += &format!("[[experiment]]\n{cells}\n");
    }
    let lab = Lab::new();
    lab.write("s.toml", suite);
    let hosts = (1..=12).chain([16]).map(|boat| format!("{boat} 5 1\n"));
    lab.write("no-guests.txt", String::from_iter(hosts));
    lab.bench("run s.toml --out out --solver gecode --jobs 2").expect(0);
    let rows = lab.rows();
    let counted =
        rows.iter().filter(|row| row["mode"] == "instrumented" && row["counting"] == "paper");
    assert_eq!((rows.len(), counted.count()), (24, 12));
    assert!(rows.iter().any(|row| row["objective"] == "8706.1"));
}

#[test]
#[ignore = "needs valgrind: run `make test-external`"]
fn simulated_counts_join_a_finished_folder_in_rows_of_their_own() {
    let busy = format!("i=0; while [ $i -lt 2000 ]; do i=$((i + 1)); done; {ANSWER}");
    let lab = Lab::with_solvers("", &[("idle", ANSWER), ("busy", &busy)]);
    lab.bench("run s.toml --out out").expect(0);
    lab.bench("run s.toml --out out --counters simulated").expect(0);
    assert_eq!(lab.column("mode"), ["timed", "timed", "simulated", "simulated"]);
    assert_eq!(lab.column("wall_ms")[2..], ["", ""]);
    let counts: Vec<_> =
        lab.column("simulated_instructions").iter().map(|n| n.parse::<u64>().ok()).collect();
    assert_eq!(counts[..2], [None, None]);
    assert!(counts[3].unwrap() > counts[2].unwrap() + 1_000_000, "{counts:?}");
}

#[test]
#[ignore = "needs valgrind: run `make test-external`"]
fn a_fork_does_not_count_its_parents_work_again() {
    let busy = "i=0; while [ $i -lt 1000 ]; do i=$((i + 1)); done";
    let scripts =
        [format!("{busy}; {ANSWER}"), format!("{busy}; (:); (:); /bin/true; ({busy}); {ANSWER}")];
    let lab = Lab::with_solvers(
        "modes = ['simulated']",
        &[("once", &scripts[0]), ("twice", &scripts[1])],
    );
    lab.bench("run s.toml --out out").expect(0);
    let counts = Vec::from_iter(
        lab.column("simulated_instructions").iter().map(|n| n.parse::<f64>().unwrap()),
    );
    assert!((1.9..2.1).contains(&(counts[1] / counts[0])), "{counts:?}");
}
