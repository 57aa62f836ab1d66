//! The library, as a Rust program uses it.

use std::io::{self, Read};

use fzn_microcp::Problem;
use microcp::kernel::Stop;
use microcp::model::Direction;
use microcp::search::{Options, Solution};
use microcp_learn::Optimizer;

fn best(problem: &Problem) -> Solution {
    let mut optimizer = Optimizer::new(problem.model().clone());
    optimizer.solve(&Options::new(), |_, _| {}).unwrap().solution.unwrap()
}

#[test]
fn a_file_gives_its_variables_by_name_and_takes_more_constraints() {
    for file in ["cakes.fzn", "cakes.fzn.json"] {
        let path = format!("{}/tests/samples/{file}", env!("CARGO_MANIFEST_DIR"));
        let mut problem = Problem::open(path).unwrap();
        assert!(problem.outputs().eq(["b", "profit", "both", "xs"]));
        let (c, profit) = (problem.var("c").unwrap(), problem.var("profit").unwrap());
        assert!(problem.objectives().eq([(Direction::Maximize, profit)]));
        assert_eq!(best(&problem).values(problem.array("xs").unwrap()), [3, 1, 7]);
        assert_eq!(
            (problem.var("xs"), problem.array("b"), problem.array("flour")),
            (None, None, None)
        );
        assert_eq!(problem.model().names().variable(profit), Some("profit"));

        problem.model_mut().add(c.eq(0));
        let shown = "b = 3;\nprofit = 1200;\nboth = false;\nxs = array1d(1..3, [3, 0, 7]);\n";
        assert_eq!(problem.show(&best(&problem)), shown);
    }
}

#[test]
fn goals_assumptions_hints_and_floats_are_there_for_a_solver() {
    let source = "var 0..9: x; var bool: X_INTRODUCED_4_ :: var_is_introduced; var {0.5, 1.25}: f;
        constraint fzn_assume([X_INTRODUCED_4_, true]);
        constraint int_le_reif(x, 3, X_INTRODUCED_4_);
        solve :: goal_hierarchy([float_min_goal(f), sat_goal(X_INTRODUCED_4_)])
              :: warm_start([x], [2]) :: warm_start([f], [1.25]) maximize x;";
    let problem = Problem::read(source.as_bytes()).unwrap();
    let [x, f] = ["x", "f"].map(|name| problem.var(name).unwrap());
    let [assumed] = Vec::from_iter(problem.assumptions())[..] else { panic!() };
    let (least, most) = (Direction::Minimize, Direction::Maximize);
    assert!(problem.objectives().eq([(most, x), (least, f), (most, assumed)]));
    assert!(problem.hints().eq([(x, 2), (f, 5)]));
    assert_eq!([x, f].map(|var| problem.denominator(var)), [1, 4]);
    assert_eq!(best(&problem).values(&[x, assumed]), [9, 0]);
}

#[test]
fn errors_lead_back_to_a_line() {
    let error = Problem::read(&b"var 1..3: x;\nconstraint p(x);\nsolve satisfy;"[..]).unwrap_err();
    assert_eq!((error.line(), error.is_stopped()), (Some(2), false));
    assert_eq!(Problem::open("no-such.fzn").unwrap_err().line(), None);

    let source =
        "var {1, 3}: x;\nconstraint int_le(x, 2);\n\nconstraint int_ne(x, 1);\nsolve satisfy;";
    let problem = Problem::read(source.as_bytes()).unwrap();
    assert_eq!([0, 1, 2, 3].map(|number| problem.line(number)), [None, Some(2), Some(4), None]);
}

/// Has no bytes, and requests a stop when it is read.
struct Alarm<'a>(&'a Stop);

impl Read for Alarm<'_> {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.request();
        Ok(0)
    }
}

#[test]
fn a_stop_ends_the_reading_and_the_parsing() {
    let stop = Stop::new();
    let mut endless = Alarm(&stop).chain(io::repeat(b' ')).take(u64::MAX);
    assert!(Problem::read_until(&mut endless, &stop).unwrap_err().is_stopped());
    assert!(u64::MAX - endless.limit() <= 1 << 20);

    // The fault at the end is never reached.
    for source in ["var 1..3: x; oops", r#"{"constraints": [1, 2], oops"#] {
        let stop = Stop::new();
        let input = source.as_bytes().chain(Alarm(&stop));
        assert!(Problem::read_until(input, &stop).unwrap_err().is_stopped(), "{source}");
    }
}

#[test]
fn many_look_ups_share_one_large_array() {
    let prices = Vec::from_iter((1..=50_000).map(|k| k * 7919 % 50_021));
    let mut source = format!("array [1..50000] of int: price = {prices:?};");
    source += "array [1..100] of var int: i; array [1..100] of var int: p;";
    for (k, price) in (1..=100).zip(prices.iter().step_by(499)) {
        source += &format!("constraint array_int_element(i[{k}], price, p[{k}]);");
        source += &format!("constraint int_eq(p[{k}], {price});");
    }
    let problem = Problem::read((source + "solve satisfy;").as_bytes()).unwrap();
    let tables = problem.model().clone().take_constraints().filter(|it| it.name() == "table");
    assert_eq!(tables.count(), 100);
    let found = best(&problem).values(problem.array("i").unwrap());
    assert!(found.into_iter().eq((1..).step_by(499).take(100)));
}
