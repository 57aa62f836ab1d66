//! A constraint with its meaning, and the problems that try it in each Boolean context.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::RangeInclusive;

use crate::common::Run;

/// How a meaning sees an absent value. It sees a Boolean as 0 or 1, and a set as a bit for each member.
pub const ABSENT: i64 = -9;

type Meaning = Box<dyn Fn(&[&[i64]]) -> bool>;

pub struct Case {
    variables: Vec<Variable>,
    pub call: String,
    meaning: Meaning,
    contexts: &'static [Context],
    /// How many of them Debian's compiler is given.
    older_contexts: usize,
}

/// The constraint on `C` and a Boolean `B`, and when that holds.
type Context = (&'static str, fn(bool, bool) -> bool);

const CONTEXTS: [Context; 5] = [
    ("(C) /\\ B", |c, b| c && b),
    ("B <-> (C)", |c, b| c == b),
    ("B -> (C)", |c, b| c || !b),
    ("(C) -> B", |c, b| b || !c),
    ("not (C) /\\ B", |c, b| !c && b),
];

/// Variables are written as `n: 0..3`, `p: bool`, `o: opt 1..2`, `s: set of 0..2` or `x[-1..1]: 0..2`.
/// The meaning gets the values of each, in order.
pub fn case<const N: usize>(
    variables: [&str; N],
    call: &str,
    meaning: impl Fn([&[i64]; N]) -> bool + 'static,
) -> Case {
    Case {
        variables: variables.map(Variable::parse).into(),
        call: call.into(),
        meaning: Box::new(move |values| meaning(values.try_into().unwrap())),
        contexts: &CONTEXTS,
        older_contexts: CONTEXTS.len(),
    }
}

impl Case {
    /// Debian's standard library lacks it, or gets it wrong before any solver's library has a say.
    pub fn current_only(self) -> Case {
        Case { older_contexts: 0, ..self }
    }

    /// Debian's standard library refuses to reify it.
    pub fn reified_on_current_only(self) -> Case {
        Case { older_contexts: 1, ..self }
    }

    /// The standard library refuses to reify it, or imposes it in any context, in a file of its own.
    pub fn plain_only(self) -> Case {
        Case { contexts: &CONTEXTS[..1], ..self }
    }

    pub fn problems(&self, is_current: bool) -> Vec<Problem<'_>> {
        let mut assignments = vec![Vec::new()];
        for values in self.variables.iter().flat_map(|var| vec![var.values(); var.len()]) {
            let longer = |start: &Vec<i64>| {
                Vec::from_iter(values.iter().map(|&v| [start, &[v][..]].concat()))
            };
            assignments = assignments.iter().flat_map(longer).collect();
        }
        let holds = |mut rest: &[i64]| {
            let values = self.variables.iter().map(|var| rest.split_off(..var.len()).unwrap());
            (self.meaning)(&Vec::from_iter(values))
        };
        let truths = Vec::from_iter(assignments.iter().map(|values| holds(values)));
        let problem = |&(context, allows): &Context| {
            let mut solutions = BTreeSet::new();
            for (values, &truth) in assignments.iter().zip(&truths) {
                let flags = [false, true].into_iter().filter(|&flag| allows(truth, flag));
                solutions.extend(flags.map(|flag| [values, &[flag.into(), 1][..]].concat()));
            }
            Problem { case: self, constraint: context.replace('C', &self.call), solutions }
        };
        let count = if is_current { CONTEXTS.len() } else { self.older_contexts };
        self.contexts.iter().take(count).map(problem).collect()
    }
}

struct Variable {
    name: String,
    indices: Option<RangeInclusive<i64>>,
    kind: String,
}

fn range(text: &str) -> RangeInclusive<i64> {
    let (min, max) = text.rsplit(' ').next().unwrap().split_once("..").unwrap();
    min.parse().unwrap()..=max.parse().unwrap()
}

impl Variable {
    fn parse(text: &str) -> Variable {
        let (head, kind) = text.split_once(": ").unwrap();
        let (name, indices) = head.trim_end_matches(']').split_once('[').unzip();
        Variable {
            name: name.unwrap_or(head).into(),
            indices: indices.map(range),
            kind: kind.into(),
        }
    }

    fn len(&self) -> usize {
        self.indices.clone().map_or(1, Iterator::count)
    }

    fn values(&self) -> Vec<i64> {
        let plain = if self.kind.ends_with("bool") { 0..=1 } else { range(&self.kind) };
        if self.kind.starts_with("set") {
            (0..1 << plain.clone().count()).map(|bits| bits << plain.start()).collect()
        } else {
            plain.chain(self.kind.starts_with("opt").then_some(ABSENT)).collect()
        }
    }

    fn declaration(&self) -> String {
        let Variable { name, indices, kind } = self;
        let array = indices.as_ref().map(|r| format!("array [{}..{}] of ", r.start(), r.end()));
        format!("{}var {kind}: {name};", array.unwrap_or_default())
    }

    /// An array of integer variables that shows its values as a meaning sees them.
    fn shown(&self) -> String {
        let item = if self.kind.starts_with("set") {
            "sum(member in ub(item))(pow(2, member) * (member in item))"
        } else if self.kind.starts_with("opt") {
            &format!("{ABSENT} + occurs(item) * (deopt(item) - {ABSENT})")
        } else {
            "item + 0"
        };
        let Variable { name, indices, .. } = self;
        format!(
            "[{item} | item in {}]",
            if indices.is_some() { name.clone() } else { format!("[{name}]") }
        )
    }
}

pub struct Problem<'a> {
    case: &'a Case,
    constraint: String,
    pub solutions: BTreeSet<Vec<i64>>,
}

impl fmt::Display for Problem<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.case.variables.iter().try_for_each(|var| write!(f, "{} ", var.declaration()))?;
        write!(f, "var bool: B; constraint {};", self.constraint)
    }
}

impl Problem<'_> {
    pub fn has_case_of(&self, other: &Problem) -> bool {
        std::ptr::eq(self.case, other.case)
    }

    /// What is wrong with a run that should have printed every solution.
    pub fn fault(&self, run: &Run) -> Option<String> {
        let values = |line: &String| {
            let list = line.split(['[', ']']).nth(1).into_iter();
            list.flat_map(|list| list.split(", ")).map(|value| value.parse().unwrap()).collect()
        };
        let found = BTreeSet::from_iter(run.solutions.iter().map(values));
        let (extra, missing) =
            (found.difference(&self.solutions).next(), self.solutions.difference(&found).next());
        (run.code != Some(0) || found != self.solutions).then(|| {
            format!("{self}\n    wrongly found {extra:?}, missed {missing:?} {}", run.stderr)
        })
    }
}

/// One model for unrelated problems. Problem `k` prints its variables as the array `shown_k`.
pub fn model(problems: &[&Problem]) -> String {
    let mut text = String::from("include \"globals.mzn\";\n");
    for (number, problem) in problems.iter().enumerate() {
        let variables = &problem.case.variables;
        let len = variables.iter().map(Variable::len).sum::<usize>() + 2;
        let shown = String::from_iter(variables.iter().map(|var| var.shown() + " ++ "));
        // The compiler would print nothing if it knew every value, and it cannot tell that `ONE` is 1.
        let source = format!(
            "{problem} var 0..1: ONE; constraint fzn_all_different_int([ONE, 0]); \
             array [1..{len}] of var int: shown :: add_to_output; constraint shown = {shown}[bool2int(B), ONE];\n"
        );
        for piece in source.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_') {
            let (word, end) = piece.split_at(piece.len() - 1);
            let is_own = ["B", "ONE", "shown"].contains(&word)
                || variables.iter().any(|var| var.name == word);
            text += &if is_own { format!("{word}_{number}{end}") } else { piece.into() };
        }
    }
    text
}
