//! `--cp-profiler`, against a listener on loopback that reads as the MiniZinc IDE does.

mod common;

use std::collections::HashMap;
use std::io::Read;
use std::net::TcpListener;
use std::thread;

use common::driver::Driver;
use common::{Run, pigeons, run, start};
use serde_json::{Value, json};

const SOLVED: u8 = 0;
const FAILED: u8 = 1;
const BRANCH: u8 = 2;

/// Only `[1, 2]` is a solution, and that takes a failure to prove.
const GRID: &str = "var 1..2: a; var 1..2: b; var 1..4: c;
    array [1..2] of var int: grid :: output_array([1..1, 4..5]) = [a, b];
    constraint int_ne(a, b); constraint int_times(a, b, c);
    constraint int_lin_ne([1, 1], [a, c], 4);
    solve :: int_search([b, a], input_order, indomain_min, complete) satisfy;";

#[derive(Debug, Default)]
struct Execution {
    start: Value,
    nodes: Vec<Node>,
    restarts: usize,
    is_done: bool,
}

#[derive(Debug)]
struct Node {
    id: [i32; 3],
    parent: [i32; 3],
    alternative: i32,
    children: i32,
    status: u8,
    label: String,
    info: Value,
}

fn take<const N: usize>(bytes: &mut &[u8]) -> [u8; N] {
    bytes.split_off(..N).unwrap().try_into().unwrap()
}

fn numbers<const N: usize>(bytes: &mut &[u8]) -> [i32; N] {
    [(); N].map(|()| i32::from_be_bytes(take(bytes)))
}

/// The label and the info among a message's optional fields.
fn fields(mut bytes: &[u8]) -> (String, Value) {
    let (mut label, mut info) = Default::default();
    while !bytes.is_empty() {
        let ([tag], [number]) = (take(&mut bytes), numbers(&mut bytes));
        let mut text = || str::from_utf8(bytes.split_off(..number as usize).unwrap()).unwrap();
        match tag {
            0 => label = text().to_owned(),
            2 => info = serde_json::from_str(text()).unwrap(),
            _ => assert_eq!((tag, number), (3, 3), "only the version is left"),
        }
    }
    (label, info)
}

fn decode(mut bytes: &[u8]) -> Execution {
    let mut execution = Execution::default();
    while !bytes.is_empty() {
        assert!(!execution.is_done);
        let length = u32::from_ne_bytes(take(&mut bytes)) as usize;
        let message = &mut bytes.split_off(..length).unwrap();
        match take(message) {
            [0] => {
                let (id, parent) = (numbers(message), numbers(message));
                let ([alternative, children], [status]) = (numbers(message), take(message));
                let (label, info) = fields(message);
                execution.nodes.push(Node {
                    id,
                    parent,
                    alternative,
                    children,
                    status,
                    label,
                    info,
                });
            }
            [1] => execution.is_done = true,
            [2] => execution.start = fields(message).1,
            [3] => execution.restarts += 1,
            kind => panic!("no message has the kind {kind:?}"),
        }
    }
    execution
}

/// A listener, and the flag that leads to it.
fn listen() -> (TcpListener, String) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let flag = format!("--cp-profiler 7,{}", listener.local_addr().unwrap().port());
    (listener, flag)
}

/// Gives `solve` the flag, and checks that each node fills a free place under an earlier one.
fn profile(solve: impl FnOnce(&str) -> Run) -> (Execution, Run) {
    let (listener, flag) = listen();
    let viewer = thread::spawn(move || {
        let mut bytes = Vec::new();
        listener.accept().unwrap().0.read_to_end(&mut bytes).unwrap();
        bytes
    });
    let run = solve(&flag);
    assert_eq!((run.code, &*run.stderr), (Some(0), ""));
    let execution = decode(&viewer.join().unwrap());
    assert!(execution.is_done);
    let mut free = HashMap::<_, Vec<i32>>::new();
    for node in &execution.nodes {
        if node.parent[0] != -1 {
            assert_eq!(free.get_mut(&node.parent).unwrap().pop(), Some(node.alternative));
        }
        assert!(free.insert(node.id, (0..node.children).rev().collect()).is_none());
    }
    (execution, run)
}

fn count(execution: &Execution, status: u8) -> f64 {
    execution.nodes.iter().filter(|node| node.status == status).count() as f64
}

#[test]
fn the_tree_arrives_in_the_models_names() {
    let (execution, profiled) = profile(|flag| run(&format!("-a -p 2 {flag}"), GRID));
    assert_eq!(profiled.stdout, run("-a", GRID).stdout);
    assert_eq!(execution.start["execution_id"], 7);
    let nodes = Vec::from_iter(execution.nodes.iter().map(|node| (node.status, &*node.label)));
    assert_eq!(nodes, [(BRANCH, ""), (FAILED, "grid[1,5] = 1"), (SOLVED, "grid[1,5] ≠ 1")]);
}

#[test]
fn each_restart_has_a_root_and_each_solution_its_objective() {
    let mut source = String::from("var 1..6: holes :: output_var; array [1..6] of var 1..6: x;");
    for i in 1..=6 {
        source += &format!("constraint int_le(x[{i}], holes);");
        source.extend((1..i).map(|j| format!("constraint int_ne(x[{i}], x[{j}]);")));
    }
    source += "solve :: restart_luby(2) :: int_search(x, input_order, indomain_min, complete)
        minimize holes;";
    let (execution, run) = profile(|flag| run(&format!("-s {flag}"), &source));
    let roots = execution.nodes.iter().filter(|node| node.parent[0] == -1).count();
    assert!(roots > 1 && roots == execution.restarts + 1);
    assert_eq!(execution.start["has_restarts"], true);
    assert_eq!(count(&execution, SOLVED), run.statistic("solutions"));
    let solution = execution.nodes.iter().find(|node| node.status == SOLVED).unwrap();
    assert_eq!(solution.info, json!({"objective": 6}));
}

#[test]
fn a_time_limit_ends_the_execution() {
    let (_, run) = profile(|flag| run(&format!("-t 400 {flag}"), &pigeons()));
    assert_ne!(run.status, common::COMPLETE);
}

#[test]
fn minizinc_passes_the_flag_on() {
    let Some(driver) = Driver::install() else {
        return;
    };
    let model = "array[1..6] of var 1..6: q; solve satisfy;
        constraint forall(i, j in 1..6 where i < j, k in -1..1)(q[i] + k * i != q[j] + k * j);";
    let (execution, _) = profile(|flag| driver.solve_text(&format!("-a -f {flag}"), model));
    assert_eq!(count(&execution, SOLVED), 4.0);
    assert!(execution.nodes.iter().any(|node| node.label.starts_with("q[")));
}

#[test]
fn the_search_outlives_its_viewer() {
    let (listener, flag) = listen();
    let solver = start(
        &format!("-a {flag}"),
        "array [1..4] of var 0..9: x :: output_array([1..4]); solve satisfy;",
    );
    drop(listener.accept().unwrap());
    let run = Run::from(solver.wait_with_output().unwrap());
    assert_eq!(run.all().len(), 10_000);
    assert!(
        run.stderr.starts_with("warning: the profiler has stopped listening"),
        "{}",
        run.stderr
    );
}

#[test]
fn what_cannot_be_profiled_is_refused() {
    let (listener, flag) = listen();
    let learning = run(&format!("--engine learning {flag}"), GRID);
    assert!(learning.code == Some(1) && learning.stderr.contains("learning engine"));

    // A connection keeps the port ours after its listener has closed.
    let _client = std::net::TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    let _server = listener.accept().unwrap();
    drop(listener);
    let closed = run(&flag, GRID);
    assert!(closed.code == Some(1) && closed.stderr.contains("is its window open?"), "{closed:?}");

    for address in ["6565", "1,", "1,0", "1,65536", "x,1"] {
        let mut solver = std::process::Command::new(common::EXECUTABLE);
        let refusal = Run::from(solver.args(["--cp-profiler", address, "-"]).output().unwrap());
        assert!(refusal.stderr.contains("expected a number and a port"), "{refusal:?}");
    }
}
