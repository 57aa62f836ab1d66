//! Random programs against brute force: first each predicate alone, then mixtures, in which
//! variables become views of each other and some are not printed.

#[path = "../common/mod.rs"]
mod common;
mod meaning;

use std::collections::BTreeSet;
use std::fmt::Write;

use fastrand::Rng;
use meaning::{Builtin, OTHERS, RELATIONS};

const INTS: usize = 4;
const VARS: usize = INTS + 4;

#[derive(Clone, Copy)]
enum Term {
    Var(usize),
    Constant(i64),
}

struct Call {
    builtin: Builtin,
    suffix: &'static str,
    kinds: String,
    args: Vec<Vec<Term>>,
    annotation: &'static str,
}

fn term(rng: &mut Rng, kind: char) -> Term {
    match kind {
        'i' if rng.u8(..5) > 0 => Term::Var(rng.usize(..INTS)),
        'b' if rng.u8(..6) > 0 => Term::Var(rng.usize(INTS..VARS)),
        'b' | 't' => Term::Constant(rng.i64(0..=1)),
        'n' => Term::Constant(rng.i64(0..=3)),
        _ if rng.bool() => Term::Constant(rng.i64(-1..=1)),
        _ => Term::Constant(rng.i64(-3..=4)),
    }
}

fn literal(value: i64, boolean: bool) -> String {
    if boolean { (value == 1).to_string() } else { value.to_string() }
}

impl Call {
    fn random(rng: &mut Rng, (builtin, suffix): (Builtin, &'static str)) -> Self {
        let kinds = format!("{}{}", builtin.1, if suffix.is_empty() { "" } else { "b" });
        let len = rng.choice([0, 1, 2, 2, 2, 3, 3, 4]).unwrap();
        let annotation = rng.choice(["", "", ":: domain", ":: bounds"]).unwrap();
        let arg = |kind: char| {
            let len = if kind.is_uppercase() || kind == 's' { len } else { 1 };
            (0..len).map(|_| term(rng, kind.to_ascii_lowercase())).collect()
        };
        let args = kinds.chars().map(arg).collect();
        Call { builtin, suffix, kinds, args, annotation }
    }

    fn holds(&self, values: &[i64]) -> bool {
        let value = |term: &Term| match *term {
            Term::Var(var) => values[var],
            Term::Constant(value) => value,
        };
        let args: Vec<Vec<i64>> =
            self.args.iter().map(|arg| arg.iter().map(value).collect()).collect();
        let (holds, control) = (self.builtin.2(&args), args[args.len() - 1] == [1]);
        match self.suffix {
            "_reif" => holds == control,
            "_imp" => holds || !control,
            _ => holds,
        }
    }

    fn text(&self) -> String {
        let arg = |(kind, terms): (char, &Vec<Term>)| {
            let term = |term: &Term| match *term {
                Term::Var(var) => format!("v{var}"),
                Term::Constant(value) => literal(value, "bBtT".contains(kind)),
            };
            let list = terms.iter().map(term).collect::<Vec<_>>().join(",");
            match kind {
                's' => format!("{{{list}}}"),
                'A'..='Z' => format!("[{list}]"),
                _ => list,
            }
        };
        let args: Vec<String> = self.kinds.chars().zip(&self.args).map(arg).collect();
        let (name, suffix, annotation) = (self.builtin.0, self.suffix, self.annotation);
        format!("constraint {name}{suffix}({}) {annotation};\n", args.join(","))
    }
}

fn forms() -> Vec<(Builtin, &'static str)> {
    let relations =
        RELATIONS.iter().flat_map(|&builtin| ["", "_reif", "_imp"].map(|suffix| (builtin, suffix)));
    relations.chain(OTHERS.iter().map(|&builtin| (builtin, ""))).collect()
}

fn domain(rng: &mut Rng, var: usize) -> Vec<i64> {
    let min = rng.i64(-3..=1);
    match rng.u8(..4) {
        _ if var >= INTS => vec![0, 1],
        0 => vec![0, 1],
        1 => (-2..=4).filter(|&value| value == min.abs() || rng.bool()).collect(),
        _ => (min..=min + rng.i64(0..5)).collect(),
    }
}

/// The assignments that satisfy `calls`. A variable that none of them names takes one value.
fn brute_force(domains: &[Vec<i64>], calls: &[Call]) -> Vec<Vec<i64>> {
    let extend = |rows: Vec<Vec<i64>>, domain: &Vec<i64>| {
        let longer = |row: Vec<i64>| domain.iter().map(move |&value| [&row[..], &[value]].concat());
        rows.into_iter().flat_map(longer).collect()
    };
    let mut rows = domains.iter().fold(vec![Vec::new()], extend);
    rows.retain(|row| calls.iter().all(|call| call.holds(row)));
    rows
}

fn declarations(rng: &mut Rng, domains: &[Vec<i64>], shown: &[bool]) -> String {
    let mut text = String::new();
    for (var, domain) in domains.iter().enumerate() {
        let ty = match domain[..] {
            _ if var < INTS => format!("{:?}", BTreeSet::from_iter(domain)),
            _ => "bool".into(),
        };
        let note = if shown[var] {
            ":: output_var"
        } else {
            rng.choice(["", ":: var_is_introduced"]).unwrap()
        };
        writeln!(text, "var {ty}: v{var} {note};").unwrap();
    }
    text
}

/// Checks all solutions and one optimum, and returns whether there was a solution.
fn check(rng: &mut Rng, calls: &[Call], hide: bool) -> bool {
    let named = |var| {
        calls
            .iter()
            .flat_map(|call| call.args.concat())
            .any(|term| matches!(term, Term::Var(v) if v == var))
    };
    let domains: Vec<_> =
        (0..VARS).map(|var| if named(var) { domain(rng, var) } else { vec![0] }).collect();
    let shown: Vec<bool> = (0..VARS).map(|var| named(var) && (!hide || rng.bool())).collect();
    let show = |row: &Vec<i64>| {
        let line = |var: usize| format!("v{var} = {};", literal(row[var], var >= INTS));
        (0..VARS).filter(|&var| shown[var]).map(line).collect::<Vec<_>>().join(" ")
    };
    let rows = brute_force(&domains, calls);
    let body =
        declarations(rng, &domains, &shown) + &String::from_iter(calls.iter().map(Call::text));

    let searches = [rng.choice(["-a", "-a", "-a -f", "-a -p 2"]).unwrap(), "-a --engine learning"];
    for flags in searches {
        let found = common::run(flags, &format!("{body}solve satisfy;"));
        let expected = Vec::from_iter(BTreeSet::from_iter(rows.iter().map(show)));
        assert_eq!((&*found.stderr, found.all()), ("", expected), "{flags}\n{body}");
    }

    if hide && !rows.is_empty() {
        let (objective, (method, sign)) =
            (rng.usize(..INTS), rng.choice([("minimize", 1), ("maximize", -1)]).unwrap());
        let best = rows.iter().map(|row| sign * row[objective]).min();
        let optima = rows.iter().filter(|row| Some(sign * row[objective]) == best);
        let source = format!("{body}solve {method} v{objective};");
        for flags in searches {
            let found = common::run(&format!("-s {}", &flags[2..]), &source);
            assert_eq!(Some(sign * found.statistic("objective") as i64), best, "{flags}\n{source}");
            assert!(
                optima.clone().map(show).any(|optimum| found.all() == [optimum]),
                "{flags}\n{source}"
            );
        }
    }
    !rows.is_empty()
}

/// `PROPTEST_CASES` lengthens these tests along with the property tests.
fn rounds() -> u64 {
    std::env::var("PROPTEST_CASES").map_or(1, |cases| cases.parse::<u64>().unwrap().div_ceil(256))
}

#[test]
fn each_predicate_has_its_meaning() {
    let rng = &mut Rng::with_seed(1);
    for form in forms() {
        let mut satisfiable = 0;
        while satisfiable < 8 * rounds() {
            let call = Call::random(rng, form);
            satisfiable += u64::from(check(rng, &[call], false));
        }
    }
}

#[test]
fn mixtures_have_the_right_solutions_and_optima() {
    let (rng, forms) = (&mut Rng::with_seed(2), forms());
    // The simple forms are those that turn into views, and that leave room for solutions.
    let simple: Vec<_> = forms.iter().filter(|form| !form.0.0.starts_with(['f', 'm'])).collect();
    let mut satisfiable = 0;
    while satisfiable < 400 * rounds() {
        let call = |_| {
            let form =
                if rng.u8(..8) == 0 { rng.choice(&forms) } else { rng.choice(&simple).copied() };
            Call::random(rng, *form.unwrap())
        };
        let calls: Vec<Call> = (0..2 + satisfiable % 4).map(call).collect();
        satisfiable += u64::from(check(rng, &calls, true));
    }
}

/// Too large for brute force, so it only asks for an answer or a refusal. This build checks for overflow.
#[test]
fn extreme_numbers_cause_no_panic() {
    const EDGE: i64 = 1 << 60;
    let (rng, forms) = (&mut Rng::with_seed(3), forms());
    let extreme = |rng: &mut Rng| {
        let size = [0, 1, 2, 5000, 1 << 31, 1 << 32, EDGE / 2, EDGE - 1, EDGE];
        rng.choice(size).unwrap() * rng.choice([1, 1, -1]).unwrap()
    };
    for round in 0..3 * forms.len() * rounds() as usize {
        let mut source = String::new();
        for var in 0..VARS {
            let (a, b) = (extreme(rng), extreme(rng));
            let ty = match rng.u8(..4) {
                _ if var >= INTS => "bool".into(),
                0 => "int".into(),
                1 => format!("{{{a}, 1, {b}}}"),
                _ => format!("{}..{}", a.min(b), a.max(b)),
            };
            writeln!(source, "var {ty}: v{var} :: output_var;").unwrap();
        }
        for form in [forms[round % forms.len()], *rng.choice(&forms).unwrap()] {
            let mut call = Call::random(rng, form);
            for (kind, terms) in call.kinds.chars().zip(&mut call.args) {
                for term in terms {
                    if matches!(term, Term::Constant(_)) && !"bBtT".contains(kind) && rng.bool() {
                        *term = Term::Constant(extreme(rng));
                    }
                }
            }
            source += &call.text();
        }
        let goal = rng.choice(["satisfy", "minimize v0", "maximize v1"]);
        source += &format!("solve {};", goal.unwrap());
        for flags in ["-t 30", "-t 30 -f"] {
            let run = common::run(flags, &source);
            let is_refused = run.code == Some(1) && run.stderr.contains(": line ");
            assert!(run.code == Some(0) || is_refused, "{flags}\n{source}\n{run:?}");
        }
    }
}
