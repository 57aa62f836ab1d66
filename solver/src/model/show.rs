//! Models, constraints and expressions as `Debug` shows them: as they would be written on paper.

use std::fmt::{self, Debug, Display, Formatter};

use super::atom::{Atom, Test};
use super::constraint::{Body, Statement};
use super::expr::{Form, Function, Node};
use super::kind::Kind;
use super::variables::Definition;
use super::{Condition, Constraint, Expr, Model, ModelId, Names, Var};
use crate::propagators::Relation;

impl Debug for Var {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "v{}", self.index)
    }
}

impl Debug for Expr {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        Show(&Names::default()).form(&self.form).fmt(f)
    }
}

impl Debug for Condition {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Debug for Constraint {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        Show(&Names::default()).body(f, &self.body)
    }
}

impl Debug for Model {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let show = Show(&self.names);
        let variables = (0..).zip(&self.variables).map(|(index, variable)| {
            fmt::from_fn(move |f| match variable.definition {
                Definition::Expr(ref expr) => {
                    write!(f, "{} = {}", show.var(index), show.form(&expr.form))
                }
                Definition::View { of, scale, offset } => {
                    write!(f, "{} = {scale} * {} + {offset}", show.var(index), show.atom(of, true))
                }
                _ => write!(f, "{} in {}..{}", show.var(index), variable.min, variable.max),
            })
        });
        let constraints = self.constraints.iter().enumerate().filter(|pair| !pair.1.is_settled());
        let constraints = constraints.map(|(place, body)| {
            fmt::from_fn(move |f| {
                let name = self.origins.of(place).and_then(|at| self.names.constraint(at));
                name.map_or(Ok(()), |name| write!(f, "{name}: ")).and_then(|()| show.body(f, body))
            })
        });
        f.debug_struct("Model")
            .field("variables", &Vec::from_iter(variables))
            .field("constraints", &Vec::from_iter(constraints))
            .field("objective", &self.objective.map(|(way, var)| (way, self.names.label(var))))
            .finish()
    }
}

#[derive(Clone, Copy)]
struct Show<'a>(&'a Names);

fn symbol(test: Test) -> &'static str {
    match test {
        Test::Equal => "=",
        Test::NotEqual => "!=",
        Test::AtMost => "<=",
        Test::Above => ">",
    }
}

/// ` + 3`, ` - 3` or nothing.
fn plus(offset: i64) -> impl Display {
    fmt::from_fn(move |f| match offset {
        0 => Ok(()),
        _ => write!(f, " {} {}", if offset > 0 { '+' } else { '-' }, offset.unsigned_abs()),
    })
}

fn joined(separator: &str, items: impl Iterator<Item: Display> + Clone) -> impl Display {
    fmt::from_fn(move |f| {
        let mut items = items.clone().enumerate();
        items.try_for_each(|(at, item)| write!(f, "{}{item}", if at > 0 { separator } else { "" }))
    })
}

impl<'a> Show<'a> {
    fn var(self, index: u32) -> impl Display + 'a {
        self.0.label(Var { model: ModelId::ANY, index })
    }

    /// An operand of something else is in brackets, unless it is one word.
    fn atom(self, atom: Atom, is_operand: bool) -> impl Display + 'a {
        let (open, close) = if is_operand { ("(", ")") } else { ("", "") };
        fmt::from_fn(move |f| match atom {
            Atom::Constant(value) => write!(f, "{value}"),
            Atom::Shifted(var, 0) => write!(f, "{}", self.var(var)),
            Atom::Shifted(var, offset) => {
                write!(f, "{open}{}{}{close}", self.var(var), plus(offset))
            }
            Atom::Literal(test, var, key) => {
                write!(f, "{open}{} {} {key}{close}", self.var(var), symbol(test))
            }
            Atom::Count(..) => {
                let literals = atom.summands().map(|literal| self.atom(literal, true).to_string());
                write!(f, "({})", Vec::from_iter(literals).join(" + "))
            }
        })
    }

    /// It keeps a stack of its own, since an expression may be nested to any depth.
    fn form(self, form: &'a Form) -> impl Display + 'a {
        fmt::from_fn(move |f| {
            // For each unfinished operation: its operands to come, what parts them, and what ends it.
            let mut open = Vec::<(u32, &str, String)>::new();
            for node in form.clone().into_nodes() {
                let is_operand = open.last().is_some_and(|outer| outer.1 != ", ");
                let (left, right) = if is_operand { ("(", ")") } else { ("", "") };
                let infix = |count, between, empty: &str| match count {
                    0 => (empty.into(), 0, "", String::new()),
                    _ => (left.into(), count, between, right.into()),
                };
                let (start, count, between, end): (String, _, _, _) = match node {
                    Node::Leaf(atom) => infix(0, "", &self.atom(atom, is_operand).to_string()),
                    Node::Sum(count) => infix(count, " + ", "0"),
                    Node::All(count) => infix(count, " & ", "true"),
                    Node::Any(count) => infix(count, " | ", "false"),
                    Node::Function(Function::Times, count) => infix(count, " * ", ""),
                    Node::Function(Function::Divide, count) => infix(count, " / ", ""),
                    Node::Function(Function::Modulo, count) => infix(count, " % ", ""),
                    Node::Function(other, count) => {
                        (format!("{other:?}(").to_lowercase(), count, ", ", ")".into())
                    }
                    Node::Member(count) => ("within(".into(), count, ", ", ")".into()),
                    Node::Scale(-1) => ("-".into(), 1, "", String::new()),
                    Node::Scale(factor) => (format!("{left}{factor} * "), 1, "", right.into()),
                    Node::Not => ("!".into(), 1, "", String::new()),
                    Node::Compare(test) => {
                        (left.into(), 1, ", ", format!(" {} 0{right}", symbol(test)))
                    }
                };
                f.write_str(&start)?;
                open.push((count, between, end));
                while let Some((_, _, end)) = open.pop_if(|inner| inner.0 == 0) {
                    f.write_str(&end)?;
                    if let Some((missing, between, _)) = open.last_mut() {
                        *missing -= 1;
                        f.write_str(if *missing > 0 { between } else { "" })?;
                    }
                }
            }
            Ok(())
        })
    }

    fn body(self, f: &mut Formatter, body: &Body) -> fmt::Result {
        let statement = match *body {
            Body::Precedence { x, y, c } => {
                return write!(f, "{} <= {}{}", self.var(x), self.var(y), plus(c.into()));
            }
            Body::Other(ref statement) => &**statement,
        };
        match statement {
            Statement::Condition(form) | Statement::OnDomains(form) => self.form(form).fmt(f),
            Statement::Global(kind, forms) => {
                write!(f, "{}({})", kind.name(), joined(", ", forms.iter().map(|x| self.form(x))))
            }
            Statement::Flat(kind, atoms) => self.basic(f, kind, atoms, "->"),
            Statement::Reified(kind, atoms) => self.basic(f, kind, atoms, "<->"),
            Statement::Settled => f.write_str("true"),
            Statement::Group(group) => {
                let members = group.members.iter().flatten();
                let members = members.map(|body| fmt::from_fn(move |f| self.body(f, body)));
                write!(f, "{}({})", group.name(), joined(", ", members))
            }
            Statement::Invalid(name, reason) => write!(f, "{name}(refused: {reason})"),
        }
    }

    fn basic(self, f: &mut Formatter, kind: &Kind, atoms: &[Atom], arrow: &str) -> fmt::Result {
        let atoms = match atoms {
            [atoms @ .., Atom::TRUE] if kind.is_conditional() => atoms,
            [atoms @ .., condition] if kind.is_conditional() => {
                write!(f, "{} {arrow} ", self.atom(*condition, true)).map(|()| atoms)?
            }
            _ => atoms,
        };
        let all = |separator| {
            joined(separator, atoms.iter().map(move |&x| self.atom(x, separator != ", ")))
        };
        match kind {
            Kind::Linear { coefficients, relation, constant, .. } => {
                let terms = coefficients.iter().zip(atoms);
                let terms = terms.map(|(a, &x)| format!("{a} * {}", self.atom(x, true)));
                let relation = match relation {
                    Relation::Equal => "=",
                    Relation::NotEqual => "!=",
                    Relation::LessEqual => "<=",
                    Relation::GreaterEqual => ">=",
                };
                write!(f, "{} {relation} {constant}", joined(" + ", terms))
            }
            Kind::Equal(offset) => write!(f, "{}{}", all(" = "), plus(*offset)),
            Kind::NotEqual(offset) => write!(f, "{}{}", all(" != "), plus(*offset)),
            Kind::Member(runs) => write!(f, "{} within {runs:?}", all("")),
            Kind::All => write!(f, "all({})", all(", ")),
            Kind::Clause => write!(f, "any({})", all(", ")),
            Kind::Equivalent => write!(f, "{}", all(" <-> ")),
            Kind::Odd => write!(f, "odd({})", all(", ")),
            Kind::Function(function) => {
                write!(f, "{}({})", format!("{function:?}").to_lowercase(), all(", "))
            }
            Kind::Global(_) | Kind::Custom(_) => write!(f, "{}({})", kind.name(), all(", ")),
        }
    }
}
