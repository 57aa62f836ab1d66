//! The constraints of a draft, and their normal form.

use microcp::model::flat::Function;

use super::domains::Domains;
use super::terms::{Affine, Atom, Event, Lit, Term, Test, Truth};

/// In normal form a row is not entailed by the domains, and its literals and terms are
/// [resolved](Domains::resolve), sorted and distinct.
#[derive(Debug, Default)]
pub(crate) enum Row {
    Clause(Vec<Lit>),
    Sum(Sum),
    Member(Box<Member>),
    /// The operands, then the result.
    Function(Function, Vec<Affine>),
    /// The variables of a constraint that no operator looks into, such as a global one.
    Opaque(Vec<u32>),
    #[default]
    Dropped,
}

/// `condition ⇒ Σ terms test limit`, where the test is not `>`.
#[derive(Debug)]
pub(crate) struct Sum {
    pub(crate) terms: Vec<Term>,
    pub(crate) test: Test,
    pub(crate) limit: i128,
    pub(crate) condition: Option<Lit>,
}

/// `condition ⇒ x` lies in one of the ranges, which are rising and apart.
#[derive(Debug)]
pub(crate) struct Member {
    pub(super) x: Affine,
    pub(super) ranges: Vec<(i64, i64)>,
    pub(super) condition: Option<Lit>,
}

impl Row {
    /// The work of reading it.
    pub(crate) fn len(&self) -> usize {
        match self {
            Row::Clause(literals) => literals.len(),
            Row::Sum(sum) => sum.terms.len() + 1,
            Row::Member(_) => 2,
            Row::Function(_, operands) => operands.len(),
            Row::Opaque(vars) => vars.len(),
            Row::Dropped => 0,
        }
    }

    pub(crate) fn condition(&self) -> Option<Lit> {
        match self {
            Row::Sum(sum) => sum.condition,
            Row::Member(member) => member.condition,
            _ => None,
        }
    }

    /// Visits its *locks*: the events of its variables that can bring it closer to being broken.
    pub(crate) fn each_lock(&self, mut visit: impl FnMut(u32, &[Event])) {
        self.condition().into_iter().for_each(|lit| visit(lit.var, lit.causes()));
        match self {
            Row::Clause(literals) => {
                literals.iter().for_each(|&lit| visit(lit.var, (!lit).causes()))
            }
            Row::Sum(Sum { terms, test: Test::AtMost, .. }) => {
                terms.iter().for_each(|term| visit(term.atom.var(), term.causes()))
            }
            Row::Sum(sum) => sum.terms.iter().for_each(|term| visit(term.atom.var(), &Event::ALL)),
            Row::Member(member) => vars(&[member.x]).for_each(|var| visit(var, &Event::ALL)),
            Row::Function(_, operands) => vars(operands).for_each(|var| visit(var, &Event::ALL)),
            Row::Opaque(vars) => vars.iter().for_each(|&var| visit(var, &Event::ALL)),
            Row::Dropped => {}
        }
    }

    pub(super) fn clause(truths: impl IntoIterator<Item = Truth>, domains: &Domains) -> Row {
        let truths = truths.into_iter();
        let mut literals = Vec::with_capacity(truths.size_hint().0);
        for truth in truths {
            match domains.resolve_truth(truth) {
                Truth::Known(true) => return Row::Dropped,
                Truth::Known(false) => {}
                Truth::Open(lit) => literals.push(lit),
            }
        }
        literals.sort_unstable();
        literals.dedup();
        if literals.windows(2).any(|pair| pair[0] == !pair[1]) {
            Row::Dropped
        } else {
            Row::Clause(literals)
        }
    }

    /// A row in normal form that the same values of the domains satisfy.
    pub(super) fn normalised(self, domains: &Domains) -> Row {
        let condition = match self.condition().map(|lit| domains.resolve(lit)) {
            Some(Truth::Known(false)) => return Row::Dropped,
            Some(Truth::Open(lit)) => Some(lit),
            _ => None,
        };
        match self {
            Row::Clause(literals) => Row::clause(literals.into_iter().map(Truth::Open), domains),
            Row::Sum(sum) => Sum { condition, ..sum }.normalised(domains),
            Row::Member(mut member) => {
                (member.x, member.condition) = (domains.resolve_affine(member.x), condition);
                match member.hull(domains) {
                    None => implication(condition, [], domains),
                    Some(_) if member.is_entailed(domains) => Row::Dropped,
                    Some(_) => Row::Member(member),
                }
            }
            Row::Function(function, mut operands) => {
                operands.iter_mut().for_each(|x| *x = domains.resolve_affine(*x));
                let equation = chosen(function, &operands).and_then(|(entry, result)| {
                    Sum::new([(1, entry), (-1, result)].into_iter(), Test::Equal, 0, None)
                });
                equation.map_or(Row::Function(function, operands), |sum| sum.normalised(domains))
            }
            Row::Opaque(mut vars) => {
                vars.retain_mut(|var| {
                    let term = domains.resolve_atom(Atom::Var(*var)).term;
                    term.inspect(|term| *var = term.atom.var()).is_some()
                });
                Row::Opaque(vars)
            }
            Row::Dropped => Row::Dropped,
        }
    }
}

pub(super) fn vars(operands: &[Affine]) -> impl Iterator<Item = u32> {
    operands.iter().filter_map(|x| Some(x.term?.atom.var()))
}

/// `condition ⇒` one of the `truths`.
fn implication(
    condition: Option<Lit>,
    truths: impl IntoIterator<Item = Truth>,
    domains: &Domains,
) -> Row {
    Row::clause(truths.into_iter().chain(condition.map(|lit| Truth::Open(!lit))), domains)
}

/// The entry and the result of an `element` whose index is fixed.
fn chosen(function: Function, operands: &[Affine]) -> Option<(Affine, Affine)> {
    let (Function::Element, &[ref array @ .., Affine { term: None, offset }, result]) =
        (function, operands)
    else {
        return None;
    };
    Some((*array.get(usize::try_from(offset).ok()?)?, result))
}

impl Sum {
    /// With weights no heavier, no activity can overflow an `i128`, nor a merged weight an `i64`.
    const HEAVIEST: u64 = 1 << 32;

    /// `None` if a weight is too heavy.
    pub(super) fn new(
        operands: impl ExactSizeIterator<Item = (i128, Affine)>,
        test: Test,
        mut limit: i128,
        condition: Option<Lit>,
    ) -> Option<Sum> {
        let mut terms = Vec::with_capacity(operands.len());
        for (coefficient, x) in operands.filter(|operand| operand.0 != 0) {
            if let Some(Term { weight, atom }) = x.term {
                let weight = i64::try_from(coefficient * i128::from(weight)).ok();
                terms.push(Term {
                    weight: weight.filter(|it| it.unsigned_abs() <= Self::HEAVIEST)?,
                    atom,
                });
            }
            limit = limit.checked_sub(coefficient * i128::from(x.offset))?;
        }
        (limit.unsigned_abs() <= 1 << 124).then_some(Sum { terms, test, limit, condition })
    }

    fn normalised(mut self, domains: &Domains) -> Row {
        self.terms.retain_mut(|term| {
            let x = domains.resolve_atom(term.atom);
            self.limit -= i128::from(term.weight) * i128::from(x.offset);
            x.term
                .inspect(|new| *term = Term { weight: new.weight * term.weight, ..*new })
                .is_some()
        });
        self.terms.sort_unstable_by_key(|term| term.atom);
        self.terms.dedup_by(|later, earlier| {
            earlier.weight += if later.atom == earlier.atom { later.weight } else { 0 };
            later.atom == earlier.atom
        });
        self.terms.retain(|term| term.weight != 0);

        let activity = domains.activity(&self.terms);
        let excess = activity.1 - self.limit;
        let is_enough =
            |term: &Term| term.high().is_some() && i128::from(term.weight.abs()) >= excess;
        match (self.value(activity), &self.terms[..]) {
            (Some(truth), _) => implication(self.condition, [Truth::Known(truth)], domains),
            (_, [term]) => {
                implication(self.condition, [term.compared(self.test, self.limit)], domains)
            }
            (_, terms) if self.test == Test::AtMost && terms.iter().all(is_enough) => {
                let lows = terms.iter().filter_map(|term| Some(Truth::Open(!term.high()?)));
                implication(self.condition, lows, domains)
            }
            _ => Row::Sum(self),
        }
    }

    /// The truth of the comparison, if the range of the sum decides it.
    pub(super) fn value(&self, (min, max): (i128, i128)) -> Option<bool> {
        match self.test {
            Test::AtMost => (max <= self.limit || self.limit < min).then_some(max <= self.limit),
            _ if self.limit < min || max < self.limit => Some(self.test == Test::NotEqual),
            _ => (min == max).then_some(self.test == Test::Equal),
        }
    }
}

impl Member {
    /// The ranges that meet the bounds of `x`.
    fn reachable(&self, domains: &Domains) -> &[(i64, i64)] {
        let (min, max) = domains.affine_range(self.x);
        let from = &self.ranges[self.ranges.partition_point(|range| i128::from(range.1) < min)..];
        &from[..from.partition_point(|range| i128::from(range.0) <= max)]
    }

    /// From the first of those ranges to the last.
    pub(super) fn hull(&self, domains: &Domains) -> Option<(i128, i128)> {
        let ranges = self.reachable(domains);
        Some((ranges.first()?.0.into(), ranges.last()?.1.into()))
    }

    fn is_entailed(&self, domains: &Domains) -> bool {
        let (min, max) = domains.affine_range(self.x);
        matches!(self.reachable(domains), &[(from, to)] if i128::from(from) <= min && max <= to.into())
    }
}
