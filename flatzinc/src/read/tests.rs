use microcp::kernel::Stop;
use microcp::model::Direction;
use microcp::search::Solver;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::error::Result;
use crate::program::{Program, Strength, Value};
use crate::search::Annotations;
use crate::translate::translate;

const TEXT: &str = include_str!("../../tests/samples/cakes.fzn");
const JSON: &str = include_str!("../../tests/samples/cakes.fzn.json");

fn read(source: &[u8]) -> Result<Program> {
    super::read(source, &Stop::new())
}

/// Writes a value out in full, so that two programs compare whatever their pools hold.
fn spell(program: &Program, value: Value) -> String {
    let list = |span| {
        let parts = program.array(span).iter().map(|&part| spell(program, part));
        parts.collect::<Vec<_>>().join(",")
    };
    match value {
        Value::Array(span) => format!("[{}]", list(span)),
        Value::Call(name, span) => format!("{}({})", program.name(name), list(span)),
        Value::Set(span) => format!("{:?}", program.set(span)),
        Value::Int(value) => value.to_string(),
        Value::Var(var) => format!("v{var}"),
        other => format!("{other:?}"),
    }
}

fn summary(source: &[u8]) -> Vec<String> {
    let program = &read(source).unwrap();
    let vars = program.vars.iter().map(|var| {
        let domain = var.domain.map(|span| program.set(span));
        format!("{domain:?} {} {}", var.boolean, var.auxiliary)
    });
    let constraints = (program.constraints.iter())
        .map(|c| format!("{} {:?}", spell(program, Value::Call(c.name, c.args)), c.strength));
    let outputs = (program.outputs.iter())
        .map(|out| format!("{}{:?}={}", out.name, out.dimensions, spell(program, out.value)));
    let search = program.solve.annotations.iter().map(|&a| spell(program, a));
    let items = vars.chain(constraints).chain(outputs).chain(search);
    items.chain([format!("{:?}", program.solve.objectives)]).collect()
}

fn argument(text: &str) -> String {
    let source = format!("array [1..2] of var 0..1: a; constraint p({text}); solve satisfy;");
    let program = read(source.as_bytes()).unwrap();
    spell(&program, program.array(program.constraints[0].args)[0])
}

fn error(source: &str) -> String {
    read(source.as_bytes()).unwrap_err().to_string()
}

#[test]
fn text_and_json_give_the_same_program() {
    assert_eq!(summary(TEXT.as_bytes()), summary(JSON.as_bytes()));
    let program = read(TEXT.as_bytes()).unwrap();
    assert_eq!(program.solve.objectives, [(Direction::Maximize, 2)]);
    assert_eq!(program.constraints[2].strength, Strength::Domain);
    assert_eq!(program.constraints[2].line, 13);
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    for source in [TEXT, JSON] {
        let marked = format!("\u{FEFF}{source}");
        let variants = [
            marked.clone().into_bytes(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            source.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            source.replace('\n', "\r\n").into_bytes(),
            source.replace('\n', "\r").into_bytes(),
            source.replace(' ', "\t").trim_end().into(),
        ];
        for variant in variants {
            assert_eq!(summary(&variant), summary(source.as_bytes()));
        }
    }
}

#[test]
fn literals() {
    for (text, expected) in [
        ("-0x1F", "-31"),
        ("0o17", "15"),
        ("-9223372036854775808", "-9223372036854775808"),
        ("1.5e-3", "Float(0.0015)"),
        ("2E2", "Float(200.0)"),
        ("1..0", "[]"),
        ("-3 .. -1", "[(-3, -1)]"),
        ("{5,1,2,2,}", "[(1, 2), (5, 5)]"),
        ("0..infinity", "[(0, 9223372036854775807)]"),
        ("[a[2],true]", "[v1,Bool(true)]"),
        (r#""a\";%""#, "Opaque"),
    ] {
        assert_eq!(argument(text), expected, "{text}");
    }
}

#[test]
fn errors_give_the_line_and_the_cause() {
    let deep = format!("solve :: {} satisfy;", "f(".repeat(100_000));
    let deep_json =
        format!(r#"{{"solve":{{"ann":{}{}}}}}"#, "[".repeat(100_000), "]".repeat(100_000));
    for (source, expected) in [
        ("", "line 1: expected a solve item, but the file ends"),
        ("var int: x;\nvar int: x;", "line 2: `x` is declared twice"),
        ("\r\n\r\nconstraint int_le(y,1);", "line 3: `y` is not declared"),
        ("var int: x\nsolve satisfy;", "line 2: expected `;`, found `solve`"),
        ("solve satisfy;\nconstraint p();", "line 2: expected nothing after the solve item"),
        ("int: n = 99999999999999999999;", "line 1: expected a 64-bit number"),
        ("array [1..3] of int: a = [1,2];", "line 1: `a` needs 3 elements"),
        ("array [1..1] of int: a = [1];\nint: b = a[2];", "line 2: `a` has no element 2"),
        ("array [1..4000000000] of var int: a;", "line 1: `a` passes the limit"),
        ("var bool: b = 3;", "line 1: the value of `b` does not have its type"),
        ("% floats\nvar 0.0..1.0: f; solve satisfy;", "line 2: `f` is a float variable"),
        (
            "var float: X_INTRODUCED_0_; solve satisfy;",
            "line 1: the model has a float variable that no",
        ),
        ("var set of 1..3: X_INTRODUCED_0_;", "line 1: the model has set variables; compile"),
        ("var set of 1..3: s;", "line 1: `s` is a set variable"),
        ("var int: x :: f(;\nconstraint p());", "line 1: expected `)`, found `;`"),
        (&deep, "line 1: brackets nest more than 100 deep"),
        (&deep_json, "line 1: recursion limit exceeded"),
        ("{\n\"constraint\": []}", "line 2: unknown field `constraint`"),
        (&JSON.replace("[\"b\", \"c\"], 4000", "[\"z\"], 4000"), "line 13: `z` is not declared"),
        (&JSON.replace("\"bool\"", "\"float\""), "line 17: `set_in_reif` takes no float variable"),
        (
            r#"{"variables": {"f": {"type": "float"}}, "solve": {"method": "satisfy"}}"#,
            "line 1: `f` is a float variable",
        ),
        ("predicate p(int: x) = let { int: y = x; } in true", "line 1: expected `;`"),
    ] {
        assert!(error(source).starts_with(expected), "{}", error(source));
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    for source in [TEXT.trim_end(), JSON.trim_end()] {
        for len in 0..source.len() {
            assert!(read(&source.as_bytes()[..len]).is_err(), "{len}");
        }
    }
}

const PIECES: &[&str] = &[
    "",
    "[",
    "]",
    "(",
    ")",
    "{",
    "}",
    ",",
    ";",
    "::",
    "..",
    ".",
    "\"",
    "\\",
    "%",
    "\n",
    "-",
    "e",
    "0x",
    "0",
    "1",
    "-1",
    "1.5",
    "1..0",
    "{}",
    "[]",
    "true",
    "null",
    "b",
    "xs",
    "é",
    "var ",
    "set of ",
    "infinity",
    "9223372036854775807",
    "-9223372036854775808",
    "1152921504606846976",
];

/// A sample in which a few stretches have given way to tokens or to arbitrary bytes.
fn mutant() -> impl Strategy<Value = Vec<u8>> {
    let piece = prop_oneof![
        9 => select(PIECES).prop_map(|piece| piece.as_bytes().to_vec()),
        1 => prop::collection::vec(any::<u8>(), 0..4),
    ];
    let edits = prop::collection::vec((any::<Index>(), 0..4usize, piece), 1..4);
    (select(&[TEXT, JSON][..]), edits).prop_map(|(sample, edits)| {
        let mut source = sample.as_bytes().to_vec();
        for (at, len, piece) in edits {
            let start = at.index(source.len());
            source.splice(start..source.len().min(start + len), piece);
        }
        source
    })
}

fn load(program: &Program) -> Result<()> {
    let searched = Annotations::of(program);
    let (model, _) = translate(program, &Stop::new())?.simplify(program, searched.vars(), false)?;
    Solver::new(model).expect("translation has refused what the solver would");
    Ok(())
}

proptest! {
    // `PROPTEST_CASES` raises the number of cases.
    #![proptest_config(ProptestConfig {
        cases: ProptestConfig::default().cases.max(10_000),
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_input_is_loaded_or_refused_at_one_of_its_lines(source in mutant()) {
        if let Err(error) = read(&source).and_then(|program| load(&program)) {
            let lines = source.split(|&b| b == b'\n' || b == b'\r').count();
            prop_assert!((1..=lines).contains(&(error.line().unwrap() as usize)), "{error}");
        }
    }
}
