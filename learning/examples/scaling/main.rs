//! How the time and the memory of a first solution grow with the size of a model.
//!
//! `scaling [ENGINES [SIZES [MODEL...]]]`, as in `scaling propagation,learning 1000,10000 circuit`.
//! Each run is a process of its own, which builds a model, loads it and finds one solution. The exit
//! status is 1 if a run finds none, or if a cost grows over one and a half times as fast as the size.

mod models;

use std::error::Error;
use std::process::{Command, ExitCode};
use std::time::Duration;

use microcp::model::Model;
use microcp::search::{Limits, Options, Solver};
use microcp_learn::{Engines, Portfolio};

use self::models::MODELS;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// `portfolio` is what `fzn-microcp -f` runs.
const ENGINES: [&str; 3] = ["propagation", "learning", "portfolio"];
const TIME_LIMIT: Duration = Duration::from_secs(10);
/// A cost may grow by this many times the ratio of the sizes.
const TOLERANCE: f64 = 1.5;

/// Milliseconds of CPU time, and MiB of peak resident memory.
type Cost = [f64; 2];

fn main() -> ExitCode {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let outcome = match Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["--run", engine, size, name] => run(engine, size, name),
        [] => compare("propagation,portfolio", "1000,10000", &[]),
        [engines] => compare(engines, "1000,10000", &[]),
        [engines, sizes, ref names @ ..] => compare(engines, sizes, names),
    };
    outcome.map(|passed| ExitCode::from(u8::from(!passed))).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}

/// Prints a Markdown table, and tells whether every row passed.
fn compare(engines: &str, sizes: &str, chosen: &[&str]) -> Result<bool> {
    let size = |text: &str| {
        let size = text.parse().ok().filter(|&size: &u32| size >= 100);
        size.ok_or(format!("`{text}` is no size: give whole numbers from 100 up"))
    };
    let sizes = sizes.split(',').map(size).collect::<std::result::Result<Vec<_>, _>>()?;
    let all = MODELS.map(|model| model.0);
    engines.split(',').try_for_each(|engine| position(engine, &ENGINES).map(drop))?;
    chosen.iter().try_for_each(|name| position(name, &all).map(drop))?;

    println!("| model | engine | size | ms | MiB | time × | memory × | verdict |");
    println!("|---|---|--:|--:|--:|--:|--:|---|");
    let mut all_passed = true;
    for name in if chosen.is_empty() { &all } else { chosen } {
        for engine in engines.split(',') {
            let mut before: Option<(u32, Cost)> = None;
            for &size in &sizes {
                print!("| {name} | {engine} | {size} | ");
                let Some(cost @ [time, memory]) = measure(engine, size, name)? else {
                    println!("| | | | no solution |");
                    all_passed = false;
                    break;
                };
                print!("{time:.1} | {memory:.1} | ");
                let Some((smaller, [less_time, less_memory])) = before.replace((size, cost)) else {
                    println!("| | |");
                    continue;
                };
                let (slower, larger) = (time / less_time, memory / less_memory);
                let passed = slower.max(larger) <= TOLERANCE * f64::from(size) / f64::from(smaller);
                println!("{slower:.1} | {larger:.1} | {} |", if passed { "ok" } else { "steep" });
                all_passed &= passed;
            }
        }
    }
    Ok(all_passed)
}

fn position(name: &str, names: &[&str]) -> Result<usize> {
    let position = names.iter().position(|&known| known == name);
    Ok(position.ok_or(format!("`{name}` is none of {}", names.join(", ")))?)
}

/// The least cost of up to five runs: as many as start within the first 300 ms of CPU time.
fn measure(engine: &str, size: u32, name: &str) -> Result<Option<Cost>> {
    let (mut least, mut spent) = ([f64::INFINITY; 2], 0.0);
    for _ in 0..5 {
        let arguments = ["--run", engine, &size.to_string(), name];
        let output = Command::new(std::env::current_exe()?).args(arguments).output()?;
        eprint!("{}", String::from_utf8_lossy(&output.stderr));
        let line = String::from_utf8(output.stdout)?;
        let Some((time, memory)) = line.trim().split_once(' ') else { return Ok(None) };
        let time: f64 = time.parse()?;
        (least, spent) = ([time.min(least[0]), least[1].min(memory.parse()?)], spent + time);
        if spent > 300.0 {
            break;
        }
    }
    Ok(Some(least))
}

/// Solves one model, and prints the cost if it finds a solution.
fn run(engine: &str, size: &str, name: &str) -> Result<bool> {
    let clock = Limits::start(&Options::new().time_limit(TIME_LIMIT));
    let options = Options::first_solution().stop_on(clock.stop().clone());
    let mut model = Model::new();
    model.stop_on(clock.stop().clone());
    let build = MODELS[position(name, &MODELS.map(|model| model.0))?].1;
    let search = build(&mut model, size.parse()?);
    let summary = if engine == "propagation" {
        let mut solver = Solver::new(model)?;
        let goal = search.goal(&mut solver);
        solver.solve(&goal, &options, |_| {})
    } else {
        let engines = if engine == "learning" { Engines::Learning } else { Engines::Both };
        Portfolio::new(model)?.engines(engines).advice(&search.advice()).solve(&options, |_| {})?
    };
    if summary.solution.is_some() {
        // Linux brings a thread's CPU time up to date when it yields.
        std::thread::yield_now();
        let nanoseconds = number_after("", "/proc/self/schedstat")?;
        println!("{} {}", nanoseconds / 1e6, number_after("VmHWM:", "/proc/self/status")? / 1024.0);
    }
    Ok(summary.solution.is_some())
}

fn number_after(label: &str, path: &str) -> Result<f64> {
    let text = std::fs::read_to_string(path).map_err(|error| format!("{path}: {error}"))?;
    let word = text.split_once(label).and_then(|(_, rest)| rest.split_whitespace().next());
    Ok(word.ok_or(format!("{path} has no {label}"))?.parse()?)
}
