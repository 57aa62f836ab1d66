//! The MiniZinc library against the documented meaning of each global, on each compiler.
//!
//! docs/testing.md tells how to run it and how to add to it.

mod case;
#[path = "../common/mod.rs"]
mod common;
mod compiler;
mod contexts;
mod globals;
mod random;
mod split;

use case::{Case, Problem};
use compiler::Compiler;

/// Fails with every problem that a compiler refuses, or whose solutions are not those expected.
fn check(compiler: &Compiler, cases: Vec<Case>) {
    let only = std::env::var("MICROCP_TEST_CASE").unwrap_or_default();
    let is_current = compiler.is_current();
    let chosen = |case: &&Case| case.call.contains(&only);
    let problems =
        Vec::from_iter(cases.iter().filter(chosen).flat_map(|case| case.problems(is_current)));
    let (solvable, impossible): (Vec<_>, Vec<_>) =
        problems.iter().partition(|problem| !problem.solutions.is_empty());

    // Starting a compiler takes far longer than a problem does, so many share a model.
    let batches = solvable.chunks(150).chain(impossible.chunks(1));
    let mut batches = Vec::from_iter(batches.map(<[_]>::to_vec));
    let mut faults = Vec::new();
    while !batches.is_empty() {
        let models = Vec::from_iter(batches.iter().map(|batch| case::model(batch)));
        for (mut batch, compiled) in
            std::mem::take(&mut batches).into_iter().zip(compiler.compile(&models))
        {
            // The model has a line for each problem, after its `include`.
            let place = compiled.line_of_error().and_then(|line| line.checked_sub(2));
            if let Some(found) = compiled.flatzinc.and_then(|flatzinc| solve(&batch, &flatzinc)) {
                faults.extend(found);
            } else if let Some(place) = place.or((batch.len() == 1).then_some(0)) {
                let refused = batch[place];
                let words = Vec::from_iter(compiled.messages.split_whitespace());
                faults.push(format!("{refused}\n    {}", words.join(" ")));
                batch.retain(|other| !other.has_case_of(refused));
                batches.extend((!batch.is_empty()).then_some(batch));
            } else {
                batches.extend(batch.chunks(batch.len().div_ceil(4)).map(<[_]>::to_vec));
            }
        }
    }
    assert!(
        faults.is_empty(),
        "{} of {} fail:\n{}",
        faults.len(),
        problems.len(),
        faults.join("\n")
    );
}

/// Gives the faults of single problems, or `None` for a failure that cannot be pinned on one.
fn solve(batch: &[&Problem], flatzinc: &str) -> Option<Vec<String>> {
    let is_definition = |line: &&str| line.starts_with("predicate") && line.contains('=');
    if let Some(definition) = flatzinc.lines().find(is_definition) {
        return Some(vec![format!("the library has leaked `{definition}`")]);
    }
    let (parts, rest) = split::by_output(flatzinc, batch.len());
    if let [problem] = batch {
        return Some(Vec::from_iter(problem.fault(&common::run("-a -t 20000", flatzinc))));
    } else if common::run("-t 20000", &rest).solutions.is_empty() {
        return None;
    }
    let fault =
        |(problem, part): (&&Problem, &String)| problem.fault(&common::run("-a -t 20000", part));
    Some(batch.iter().zip(&parts).filter_map(fault).collect())
}

fn check_all(compiler: &Compiler) {
    let model = "include \"globals.mzn\"; var 1..2: x; solve satisfy;";
    let compiled = compiler.compile(&[model.into()]).remove(0);
    assert_eq!((compiled.flatzinc.is_some(), &*compiled.messages), (true, ""));
    std::thread::scope(|scope| {
        scope.spawn(|| check(compiler, contexts::all()));
        check(compiler, globals::all());
    });
}

#[test]
fn random_models_on_the_installed_compiler() {
    Compiler::installed().iter().for_each(|compiler| check(compiler, random::all()));
}

#[test]
#[ignore = "needs Node and a download: run `make test-minizinc`"]
fn random_models_on_the_current_compiler() {
    check(&Compiler::packaged(), random::all());
}

#[test]
#[ignore = "needs Node and a download: run `make test-minizinc`"]
fn assumptions_on_the_current_compiler() {
    let model = "include \"experimental/assume.mzn\"; var 0..10: x; var 0..10: y;
        var bool: small = x + y < 5; var bool: large = x > 8;
        constraint assume([small, y > 1, large]);";
    let compiled = Compiler::packaged().compile(&[model.into()]).remove(0);
    let run = common::run("", &compiled.flatzinc.expect(&compiled.messages));
    assert_eq!(run.stdout, "%%%mzn-core: [small, large]\n=====UNSATISFIABLE=====\n");
}

#[test]
fn on_the_installed_compiler() {
    Compiler::installed().iter().for_each(check_all);
}

#[test]
#[ignore = "needs Node and a download: run `make test-minizinc`"]
fn on_the_current_compiler() {
    let compiler = Compiler::packaged();
    assert!(compiler.is_current());
    check_all(&compiler);
}
