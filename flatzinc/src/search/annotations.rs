//! What the annotations of the solve item ask for.

use std::collections::BTreeSet;

use microcp::search::{BlackBox, Restarts, ValueOrder, VariableOrder};

use crate::program::{Program, Value};

#[derive(Clone, Copy)]
pub enum VariableChoice {
    Basic(VariableOrder),
    Occurrence,
    MostConstrained,
    Learning(BlackBox),
}

#[derive(Clone, Copy)]
pub enum ValueChoice {
    Basic(ValueOrder),
    /// Any value but the one that this order picks.
    Excluding(ValueOrder),
    Middle,
    Interval,
    Random,
    ExcludingRandom,
    RandomHalf,
}

impl VariableChoice {
    pub fn nearest(self) -> VariableOrder {
        match self {
            VariableChoice::Basic(order) => order,
            VariableChoice::Occurrence => VariableOrder::Input,
            VariableChoice::MostConstrained | VariableChoice::Learning(_) => {
                VariableOrder::FirstFail
            }
        }
    }
}

impl ValueChoice {
    pub fn nearest(self) -> ValueOrder {
        match self {
            ValueChoice::Basic(order) => order,
            ValueChoice::Excluding(ValueOrder::Min) => ValueOrder::Max,
            ValueChoice::Middle => ValueOrder::Median,
            ValueChoice::Interval | ValueChoice::RandomHalf => ValueOrder::Split,
            ValueChoice::Excluding(_) | ValueChoice::Random | ValueChoice::ExcludingRandom => {
                ValueOrder::Min
            }
        }
    }
}

/// One `int_search` or `bool_search`, on variables of the program.
pub struct Phase {
    pub vars: Vec<usize>,
    pub variable: VariableChoice,
    pub value: ValueChoice,
}

#[derive(Default)]
pub struct Annotations {
    /// Values to try before the phases.
    pub hints: Vec<(usize, i64)>,
    pub phases: Vec<Phase>,
    pub restarts: Option<Restarts>,
    /// Variables for neighbourhood search, and the chance in a hundred that each keeps its value.
    pub relaxation: Option<(Vec<usize>, u8)>,
    /// The names of those that were ignored.
    pub ignored: BTreeSet<String>,
}

impl Annotations {
    /// Leaves everything to the black-box search, which learns from restarts.
    pub fn free() -> Annotations {
        Annotations { restarts: Some(Restarts::Geometric(100, 1.5)), ..Annotations::default() }
    }

    pub fn of(program: &Program) -> Annotations {
        if program.solve.annotations.is_empty() {
            return Annotations::free();
        }
        let mut annotations = Annotations::default();
        program
            .solve
            .annotations
            .iter()
            .for_each(|&annotation| annotations.add(program, annotation));
        annotations
    }

    /// Whether they suggest values, and leave the search itself to the solver.
    pub fn has_only_hints(&self) -> bool {
        let shapes_search = self.restarts.is_some() || self.relaxation.is_some();
        !self.hints.is_empty() && self.phases.is_empty() && !shapes_search
    }

    /// The variables that the search is told to branch on.
    pub fn vars(&self) -> impl Iterator<Item = usize> {
        let in_phases = self.phases.iter().flat_map(|phase| phase.vars.iter().copied());
        let relaxed = self.relaxation.iter().flat_map(|relaxation| relaxation.0.iter().copied());
        in_phases.chain(self.hints.iter().map(|hint| hint.0)).chain(relaxed)
    }

    fn add(&mut self, program: &Program, annotation: Value) {
        let Value::Call(name, args) = annotation else {
            return self.ignore(program, annotation);
        };
        let restarts = match (program.name(name), program.array(args)) {
            ("seq_search" | "warm_start_array", &[Value::Array(parts)]) => {
                return program.array(parts).iter().for_each(|&part| self.add(program, part));
            }
            ("int_search" | "bool_search", [vars, variable, value, strategy @ ..])
            | ("float_search", [vars, _, variable, value, strategy @ ..]) => {
                let variable = self.choice(program, *variable, variable_choice);
                let value = self.choice(program, *value, value_choice);
                for &strategy in strategy {
                    self.choice(program, strategy, |name| (name == "complete").then_some(()));
                }
                return self.phases.push(Phase {
                    vars: program.vars_in(vars).collect(),
                    variable: variable.unwrap_or(VariableChoice::Basic(VariableOrder::Input)),
                    value: value.unwrap_or(ValueChoice::Basic(ValueOrder::Min)),
                });
            }
            ("warm_start", [vars, values]) => return self.hint(program, vars, values),
            ("relax_and_reconstruct", [vars, Value::Int(percent @ 0..=100), start @ ..]) => {
                start.iter().for_each(|values| self.hint(program, vars, values));
                return self.relaxation = Some((program.vars_in(vars).collect(), *percent as u8));
            }
            ("restart_none", []) => return self.restarts = None,
            ("restart_luby", &[Value::Int(scale @ 1..)]) => Restarts::Luby(scale as u64),
            ("restart_linear", &[Value::Int(scale @ 1..)]) => Restarts::Linear(scale as u64),
            ("restart_constant", &[Value::Int(scale @ 1..)]) => {
                Restarts::Geometric(scale as u64, 1.0)
            }
            ("restart_geometric", &[Value::Float(base @ 1.0..), Value::Int(scale @ 1..)]) => {
                Restarts::Geometric(scale as u64, base)
            }
            ("restart_geometric", &[Value::Int(base @ 1..), Value::Int(scale @ 1..)]) => {
                Restarts::Geometric(scale as u64, base as f64)
            }
            _ => return self.ignore(program, annotation),
        };
        self.restarts = Some(restarts);
    }

    fn hint(&mut self, program: &Program, vars: &Value, values: &Value) {
        let pairs = program.elements(vars).iter().zip(program.elements(values));
        self.hints.extend(pairs.filter_map(|pair| match pair {
            (&Value::Var(var), &Value::Int(value)) => {
                Some((var, value.checked_mul(program.denominator(var))?))
            }
            (&Value::Var(var), &Value::Float(value)) => Some((var, program.numerator(var, value))),
            (&Value::Var(var), &Value::Bool(truth)) => Some((var, truth.into())),
            _ => None,
        }));
    }

    fn choice<T>(
        &mut self,
        program: &Program,
        annotation: Value,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Option<T> {
        let choice = match annotation {
            Value::Call(name, _) => parse(program.name(name)),
            _ => None,
        };
        if choice.is_none() {
            self.ignore(program, annotation);
        }
        choice
    }

    fn ignore(&mut self, program: &Program, annotation: Value) {
        let name = match annotation {
            Value::Call(name, _) => format!("`{}`", program.name(name).escape_debug()),
            _ => "that has no name".into(),
        };
        self.ignored.insert(name);
    }
}

fn variable_choice(name: &str) -> Option<VariableChoice> {
    use VariableChoice::Basic;
    Some(match name {
        "input_order" => Basic(VariableOrder::Input),
        "first_fail" => Basic(VariableOrder::FirstFail),
        "anti_first_fail" => Basic(VariableOrder::AntiFirstFail),
        "smallest" => Basic(VariableOrder::Smallest),
        "largest" => Basic(VariableOrder::Largest),
        "max_regret" => Basic(VariableOrder::MaxRegret),
        "occurrence" => VariableChoice::Occurrence,
        "most_constrained" => VariableChoice::MostConstrained,
        "dom_w_deg" => VariableChoice::Learning(BlackBox::WeightedDegree),
        "impact" => VariableChoice::Learning(BlackBox::Impact),
        _ => return None,
    })
}

fn value_choice(name: &str) -> Option<ValueChoice> {
    use ValueChoice::{Basic, Excluding};
    Some(match name {
        "indomain" | "indomain_min" => Basic(ValueOrder::Min),
        "indomain_max" => Basic(ValueOrder::Max),
        "indomain_median" => Basic(ValueOrder::Median),
        "indomain_split" => Basic(ValueOrder::Split),
        "indomain_reverse_split" => Basic(ValueOrder::ReverseSplit),
        "indomain_middle" => ValueChoice::Middle,
        "indomain_interval" => ValueChoice::Interval,
        "indomain_random" => ValueChoice::Random,
        "indomain_split_random" => ValueChoice::RandomHalf,
        "outdomain_min" => Excluding(ValueOrder::Min),
        "outdomain_max" => Excluding(ValueOrder::Max),
        "outdomain_median" => Excluding(ValueOrder::Median),
        "outdomain_random" => ValueChoice::ExcludingRandom,
        _ => return None,
    })
}
