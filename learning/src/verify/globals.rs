//! What each global constraint means, by sorting or sweeping where the definition speaks of pairs.

use std::collections::BTreeSet;

use microcp::model::{Automaton, Global};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) fn holds(global: Global<i128>) -> bool {
    match global {
        Global::AllDifferent { vars }
        | Global::AllDifferentValues { vars }
        | Global::AllDifferentBounds { vars } => vars.len() == distinct(vars),
        Global::AllDifferentExcept { mut vars, except } => {
            let except = FxHashSet::from_iter(except.into_iter().map(i128::from));
            vars.retain(|value| !except.contains(value));
            vars.len() == distinct(vars)
        }
        Global::NValue { vars, count } => distinct(vars) as i128 == count,
        Global::Cardinality { mut vars, values, counts } => {
            vars.sort_unstable();
            let below = |value| vars.partition_point(|&each| each < value) as i128;
            let count = |value| below(value + 1) - below(value);
            values.into_iter().map(i128::from).map(count).eq(counts)
        }
        Global::Table { vars, tuples } => narrowed(vars).is_some_and(|row| tuples.contains(&row)),
        Global::Regular { vars, automaton } => {
            narrowed(vars).is_some_and(|word| accepts(&automaton, &word))
        }
        Global::Knapsack { taken, weights, total } => {
            let weighed = taken.iter().zip(weights).map(|(x, weight)| x * i128::from(weight));
            taken.iter().all(|x| (0..=1).contains(x)) && weighed.sum::<i128>() == total
        }
        Global::Packing { bins, weights, mut loads } => {
            let Some(bins) = indices(&bins, loads.len()) else { return false };
            bins.into_iter().zip(weights).for_each(|(bin, each)| loads[bin] -= i128::from(each));
            loads.iter().all(|&rest| rest == 0)
        }
        Global::Circuit { next } => is_one_cycle(&next, |_| true),
        Global::Subcircuit { next } => is_one_cycle(&next, |node| next[node] != node as i128),
        Global::Inverse { f, g } => indices(&f, g.len())
            .is_some_and(|f| f.into_iter().map(|image| g[image]).eq(0..g.len() as i128)),
        Global::Disjunctive { starts, durations } => {
            let mut spans = spans(&starts, &durations);
            spans.sort_unstable();
            is_nonnegative(&durations) && spans.windows(2).all(|pair| pair[0].1 <= pair[1].0)
        }
        Global::Cumulative { starts, durations, demands, capacity } => {
            is_nonnegative(&durations)
                && is_nonnegative(&demands)
                && peak(&spans(&starts, &durations), &demands) <= capacity
        }
        Global::Diffn { x, y, width, height, strict } => {
            let mut boxes = Vec::from_iter(spans(&x, &width).into_iter().zip(spans(&y, &height)));
            boxes.retain(|(x, y)| strict || x.0 < x.1 && y.0 < y.1);
            is_nonnegative(&width) && is_nonnegative(&height) && are_apart(&boxes)
        }
        Global::Lex { left, right, strict } => left < right || !strict && left == right,
        Global::ValuePrecede { chain, vars } => {
            let firsts =
                FxHashMap::from_iter(vars.into_iter().enumerate().rev().map(|(at, x)| (x, at)));
            let first = |value: i64| firsts.get(&value.into());
            chain.windows(2).all(|pair| {
                first(pair[1]).is_none_or(|later| first(pair[0]).is_some_and(|at| at < later))
            })
        }
        Global::ArgMax { vars, index } => {
            let greatest = vars.iter().max();
            vars.iter().position(|x| Some(x) == greatest).is_some_and(|at| at as i128 == index)
        }
        _ => unreachable!("there is no check of {}", global.name()),
    }
}

/// From a start to an end.
type Span = (i128, i128);

fn spans(starts: &[i128], lengths: &[i128]) -> Vec<Span> {
    starts.iter().zip(lengths).map(|(&start, length)| (start, start + length)).collect()
}

fn is_nonnegative(values: &[i128]) -> bool {
    values.iter().all(|&value| value >= 0)
}

fn distinct(mut values: Vec<i128>) -> usize {
    values.sort_unstable();
    values.dedup();
    values.len()
}

fn narrowed(values: Vec<i128>) -> Option<Vec<i64>> {
    values.into_iter().map(|value| value.try_into().ok()).collect()
}

/// The values, if each is an index into an array of that length.
fn indices(values: &[i128], len: usize) -> Option<Vec<usize>> {
    values.iter().map(|&value| usize::try_from(value).ok().filter(|&at| at < len)).collect()
}

fn accepts(automaton: &Automaton, word: &[i64]) -> bool {
    let (moves, mut states) = (automaton.moves(), BTreeSet::from([automaton.start()]));
    for &symbol in word {
        let targets = |state: usize| {
            let first = moves.partition_point(|step| (step.0, step.1) < (state, symbol));
            let steps = moves[first..].iter();
            steps.take_while(move |step| (step.0, step.1) == (state, symbol)).map(|step| step.2)
        };
        states = states.into_iter().flat_map(targets).collect();
    }
    states.iter().any(|state| automaton.accepting().binary_search(state).is_ok())
}

/// Whether the nodes that take part, if any, are one cycle. The others are their own successors.
fn is_one_cycle(next: &[i128], takes_part: impl Fn(usize) -> bool) -> bool {
    let Some(next) = indices(next, next.len()) else { return false };
    let nodes = Vec::from_iter((0..next.len()).filter(|&node| takes_part(node)));
    let Some(&first) = nodes.first() else { return true };
    let walk = std::iter::successors(Some(next[first]), |&node| Some(next[node]));
    walk.take(nodes.len()).position(|node| node == first) == Some(nodes.len() - 1)
}

/// The greatest total demand at any time.
fn peak(spans: &[Span], demands: &[i128]) -> i128 {
    let changes = |(span, &demand): (&Span, &i128)| [(span.0, demand), (span.1, -demand)];
    let mut changes = Vec::from_iter(spans.iter().zip(demands).flat_map(changes));
    // At one time, the decreases come first.
    changes.sort_unstable();
    let (mut load, mut peak) = (0, 0);
    for (_, change) in changes {
        load += change;
        peak = peak.max(load);
    }
    peak
}

/// Sweeps a line along x. The boxes that it crosses must form a chain along y, so each box is
/// compared with its two neighbours there.
fn are_apart(boxes: &[(Span, Span)]) -> bool {
    /// In the order that they happen at one x. A box with no width touches the line and is gone.
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    enum Event {
        Leave,
        Touch,
        Enter,
    }
    let mut events = Vec::new();
    for (number, &((left, right), y)) in boxes.iter().enumerate() {
        if left == right {
            events.push((left, Event::Touch, (y, number)));
        } else {
            events.extend([(left, Event::Enter, (y, number)), (right, Event::Leave, (y, number))]);
        }
    }
    events.sort_unstable();
    let mut crossed = BTreeSet::<(Span, usize)>::new();
    for (_, event, entry @ ((bottom, top), _)) in events {
        if event == Event::Leave {
            crossed.remove(&entry);
        } else if crossed.range(..entry).next_back().is_some_and(|(below, _)| below.1 > bottom)
            || crossed.range(entry..).next().is_some_and(|(above, _)| above.0 < top)
        {
            return false;
        } else if event == Event::Enter {
            crossed.insert(entry);
        }
    }
    true
}
