//! Seeded random models on integers, Booleans, sets and decimals, against brute force.
//!
//! Each ends by fixing some variables. The compiler has flattened the rest by then, and rewrites it.

use std::rc::Rc;

use fastrand::Rng;
use num_rational::Rational64;

use crate::case::{Case, case};
use crate::globals::members;

const VARIABLES: [&str; 4] =
    ["x[1..3]: -1..2", "p[1..2]: bool", "s: set of 1..2", "t: set of 0..1"];

type Values<'a> = [&'a [i64]; 4];

/// An expression and its value. One with no value makes the nearest Boolean around it false.
#[derive(Clone)]
struct Term<T> {
    text: String,
    value: Rc<dyn Fn(Values) -> Option<T>>,
}

fn leaf<T>(text: impl ToString, value: impl Fn(Values) -> T + 'static) -> Term<T> {
    Term { text: text.to_string(), value: Rc::new(move |values| Some(value(values))) }
}

/// `form` has an `A` for the operand.
fn unary<A: 'static, T>(form: &str, a: Term<A>, f: impl Fn(A) -> Option<T> + 'static) -> Term<T> {
    let text = format!("({})", form.replace('A', &a.text));
    Term { text, value: Rc::new(move |values| f((a.value)(values)?)) }
}

/// `form` has an `A` and a `Z` for the operands.
fn binary<A: 'static, Z: 'static, T>(
    form: &str,
    (a, z): (Term<A>, Term<Z>),
    f: impl Fn(A, Z) -> Option<T> + 'static,
) -> Term<T> {
    let text = format!("({})", form.replace('A', &a.text).replace('Z', &z.text));
    Term { text, value: Rc::new(move |values| f((a.value)(values)?, (z.value)(values)?)) }
}

fn choice<T: 'static>(test: Term<bool>, (a, z): (Term<T>, Term<T>)) -> Term<T> {
    let text = format!("if {} then {} else {} endif", test.text, a.text, z.text);
    let value = move |v: Values| if (test.value)(v)? { (a.value)(v) } else { (z.value)(v) };
    Term { text, value: Rc::new(value) }
}

fn set_text(bits: i64) -> String {
    format!("{:?}", std::collections::BTreeSet::from_iter(members(bits)))
}

struct Draw(Rng);

impl Draw {
    fn pair<T>(&mut self, kind: fn(&mut Draw, u32) -> Term<T>, depth: u32) -> (Term<T>, Term<T>) {
        (kind(self, depth - 1), kind(self, depth - 1))
    }

    fn variable(&mut self) -> Term<i64> {
        let k = self.0.usize(..3);
        leaf(format!("x[{}]", k + 1), move |[x, ..]| x[k])
    }

    fn int(&mut self, depth: u32) -> Term<i64> {
        let constant = self.0.i64(-1..4);
        match if depth == 0 { 0 } else { self.0.u32(..13) } {
            0..3 => self.variable(),
            3 => {
                unary(&format!("A + {constant}"), self.int(depth - 1), move |a| Some(a + constant))
            }
            4 => binary("A - Z", self.pair(Draw::int, depth), |a, z| Some(a - z)),
            5 => binary("A * Z", self.pair(Draw::int, depth), |a, z| Some(a * z)),
            6 => binary("A div Z", (self.int(depth - 1), self.variable()), i64::checked_div),
            7 => binary("max(A, Z)", self.pair(Draw::int, depth), |a, z| Some(a.max(z))),
            8 => unary("abs(A)", self.int(depth - 1), |a| Some(a.abs())),
            9 => unary("bool2int(A)", self.boolean(depth - 1), |a| Some(a.into())),
            10 => unary("card(A)", self.set(depth - 1), |a| Some(a.count_ones().into())),
            11 => binary("[2, A, 0][Z]", (self.variable(), self.variable()), |a, z| {
                [2, a, 0].get(usize::try_from(z - 1).ok()?).copied()
            }),
            _ => choice(self.boolean(depth - 1), self.pair(Draw::int, depth)),
        }
    }

    fn set(&mut self, depth: u32) -> Term<i64> {
        match self.0.u32(..if depth == 0 { 2 } else { 6 }) {
            0 => leaf("s", |[.., s, _]| s[0]),
            1 => leaf("t", |[.., t]| t[0]),
            2 => binary("A union Z", self.pair(Draw::set, depth), |a, z| Some(a | z)),
            3 => binary("A intersect Z", self.sets(depth), |a, z| Some(a & z)),
            4 => binary("A diff Z", self.sets(depth), |a, z| Some(a & !z)),
            _ => binary("A symdiff Z", self.sets(depth), |a, z| Some(a ^ z)),
        }
    }

    fn fixed_set(&mut self) -> Term<i64> {
        let bits = self.0.i64(1..16);
        leaf(set_text(bits), move |_| bits)
    }

    fn sets(&mut self, depth: u32) -> (Term<i64>, Term<i64>) {
        (self.set(depth - 1), if self.0.bool() { self.set(depth - 1) } else { self.fixed_set() })
    }

    fn decimal(&mut self, depth: u32) -> Term<Rational64> {
        let hundredths = self.0.choice([10, 20, 25, 30, 60, 150, -70]).unwrap();
        let (c, text) = (Rational64::new(hundredths, 100), hundredths as f64 / 100.0);
        let whole = |a: i64| Some(Rational64::from(a));
        match if depth == 0 { 0 } else { self.0.u32(..11) } {
            0..3 => unary(&format!("{text} * A"), self.variable(), move |a| Some(c * a)),
            3 => unary(&format!("A + {text}"), self.decimal(depth - 1), move |a| Some(a + c)),
            4 => unary("A / 3", self.int(depth - 1), move |a| Some(whole(a)? / 3)),
            5 => binary("A - Z", self.pair(Draw::decimal, depth), |a, z| Some(a - z)),
            6 => binary("A * Z", self.pair(Draw::decimal, depth), |a, z| Some(a * z)),
            7 => binary("min(A, Z)", self.pair(Draw::decimal, depth), |a, z| Some(a.min(z))),
            8 => {
                binary("A / Z", (self.decimal(0), self.variable()), |a, z| (z != 0).then(|| a / z))
            }
            9 => unary(&format!("[0.1, {text}][A]"), self.variable(), move |a| {
                [Rational64::new(1, 10), c].get(usize::try_from(a - 1).ok()?).copied()
            }),
            _ => choice(self.boolean(depth - 1), self.pair(Draw::decimal, depth)),
        }
    }

    fn comparison<T: Ord + 'static>(&mut self, operands: (Term<T>, Term<T>)) -> Term<bool> {
        match self.0.u32(..4) {
            0 => binary("A = Z", operands, |a, z| Some(a == z)),
            1 => binary("A != Z", operands, |a, z| Some(a != z)),
            2 => binary("A < Z", operands, |a, z| Some(a < z)),
            _ => binary("A <= Z", operands, |a, z| Some(a <= z)),
        }
    }

    fn boolean(&mut self, depth: u32) -> Term<bool> {
        let has = |a: i64, z: i64| Some(members(z).contains(&a));
        let k = self.0.usize(..2);
        let term = match if depth == 0 { 0 } else { self.0.u32(1..14) } {
            0 => leaf(format!("p[{}]", k + 1), move |[_, p, ..]| p[k] == 1),
            1 => unary("not A", self.boolean(depth - 1), |a| Some(!a)),
            2 => binary("A \\/ Z", self.pair(Draw::boolean, depth), |a, z| Some(a || z)),
            3 => binary("A /\\ Z", self.pair(Draw::boolean, depth), |a, z| Some(a && z)),
            4 => binary("A -> Z", self.pair(Draw::boolean, depth), |a, z| Some(!a || z)),
            5 => binary("A xor Z", self.pair(Draw::boolean, depth), |a, z| Some(a != z)),
            6 => binary("A in Z", (self.int(depth - 1), self.fixed_set()), has),
            7 => binary("A in Z", (self.int(depth - 1), self.set(depth - 1)), has),
            8 => binary("A subset Z", self.sets(depth), |a, z| Some(a & !z == 0)),
            9 => binary("A = Z", self.sets(depth), |a, z| Some(a == z)),
            10 | 11 => {
                let operands = self.pair(Draw::int, depth);
                self.comparison(operands)
            }
            _ => {
                let operands = self.pair(Draw::decimal, depth);
                self.comparison(operands)
            }
        };
        let value = term.value;
        leaf(term.text, move |values| value(values).unwrap_or(false))
    }

    /// Constraints that one drawn assignment meets, so that many models can share a run of the compiler.
    fn model(&mut self) -> Case {
        let x = [(); 3].map(|()| self.0.i64(-1..3));
        let p = [(); 2].map(|()| self.0.i64(0..2));
        let (s, t) = (2 * self.0.i64(0..4), self.0.i64(0..4));
        let mut parts = Vec::from_iter((0..self.0.u32(1..4)).map(|_| {
            let (guard, body) = (self.boolean(1), self.boolean(3));
            let part = match self.0.bool() {
                true => binary("A -> Z", (guard, body), |a, z| Some(!a || z)),
                false => body,
            };
            match (part.value)([&x, &p, &[s], &[t]]) {
                Some(true) => part,
                _ => unary("not A", part, |a| Some(!a)),
            }
        }));
        let fixings = [
            leaf(format!("[x[1], x[2]] = {:?}", &x[..2]), move |[v, ..]| v[..2] == x[..2]),
            leaf(format!("x[3] = {}", x[2]), move |[v, ..]| v[2] == x[2]),
            leaf(format!("p[1] = {}", p[0] == 1), move |[_, v, ..]| v[0] == p[0]),
            leaf(format!("s = {}", set_text(s)), move |[.., v, _]| v[0] == s),
            leaf(format!("[t] = [{}]", set_text(t)), move |[.., v]| v[0] == t),
        ];
        parts.extend(fixings.into_iter().filter(|_| self.0.bool()));
        let text = Vec::from_iter(parts.iter().map(|part| &*part.text)).join(" /\\ ");
        let holds =
            move |values: Values| parts.iter().all(|part| (part.value)(values) == Some(true));
        case(VARIABLES, &text, holds).plain_only()
    }
}

pub fn all() -> Vec<Case> {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let mut draw = Draw(Rng::with_seed(setting("MICROCP_TEST_SEED", 1)));
    (0..300 * setting("MICROCP_TEST_SCALE", 1)).map(|_| draw.model()).collect()
}
