//! Who is ranked, and on which problems: all the contenders meet all the problems.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use crate::report::Study;
use crate::report::cells::{Cell, group};
use crate::results::agreement::contradictions;
use crate::text::join;

/// A solver in one configuration, and its runs on each problem, by the problem's number.
pub struct Entrant<'a> {
    pub name: String,
    pub runs: BTreeMap<usize, &'a Cell<'a>>,
}

pub struct Field<'a> {
    pub entrants: Vec<Entrant<'a>>,
    /// The numbers of the problems that they all ran.
    pub shared: Vec<usize>,
    /// The contenders that ran too few of those.
    pub left_out: Vec<String>,
    /// How many problems only some of the entrants ran.
    pub unshared: usize,
    /// How many have answers that contradict each other, with no telling which is right.
    pub disputed: usize,
}

impl<'a> Field<'a> {
    /// Starts from the contender with the most problems, and its closest rival. Another joins if
    /// all then still share half of the problems that those two do.
    pub fn new(study: &'a Study<'a>) -> Self {
        let (mut waiting, disputed) = entrants(study);
        waiting.sort_by_key(|entrant| Reverse(entrant.runs.len()));
        let mut shared =
            Vec::from_iter(waiting.iter().take(1).flat_map(|e| e.runs.keys().copied()));
        if let [first, others @ ..] = &mut waiting[..] {
            let overlap =
                |e: &Entrant| e.runs.keys().filter(|p| first.runs.contains_key(p)).count();
            others.sort_by_cached_key(|entrant| Reverse(overlap(entrant)));
        }
        let (mut entrants, mut left_out, mut least) = (Vec::new(), Vec::new(), 1);
        for entrant in waiting {
            let both = entrant.runs.keys().copied().filter(|p| shared.binary_search(p).is_ok());
            let both: Vec<usize> = both.collect();
            if both.len() < least {
                left_out.push(entrant.name);
                continue;
            }
            shared = both;
            entrants.push(entrant);
            if entrants.len() == 2 {
                least = shared.len().div_ceil(2);
            }
        }
        let met: HashSet<_> = entrants.iter().flat_map(|entrant| entrant.runs.keys()).collect();
        Self { unshared: met.len() - shared.len(), entrants, shared, left_out, disputed }
    }
}

/// Every contender, and the number of problems in dispute.
fn entrants<'a>(study: &'a Study<'a>) -> (Vec<Entrant<'a>>, usize) {
    let disputes = contradictions(study.rows().filter(|row| !row.is_wrong()));
    let disputed: HashSet<_> = disputes.iter().map(|dispute| dispute.0.problem_key()).collect();
    let cells = study.cells().iter().filter(|cell| !disputed.contains(&cell.problem_key()));
    // To find all the solutions is another problem than to find one.
    let problems = group(cells, |&cell| (cell.problem_key(), cell.enumerates()));

    let mut entries = Vec::new();
    for (number, cells) in problems.into_iter().enumerate() {
        for own in group(cells, |&cell| &cell.solver) {
            // A solver's only variant of a problem is its entry, whatever that variant is called.
            let usual = own.iter().find(|cell| cell.has_default_variant()).unwrap_or(&own[0]);
            let name = |cell: &Cell| {
                let variant = if cell.variant == usual.variant { "" } else { &cell.variant };
                join([&study.solver_name(cell), variant, &cell.search_name()], ", ")
            };
            let timed = own.iter().filter(|cell| cell.attempts().next().is_some());
            entries.extend(timed.map(|&cell| (name(cell), number, cell)));
        }
    }
    let entrant = |entries: Vec<(String, usize, &'a Cell<'a>)>| Entrant {
        name: entries[0].0.clone(),
        runs: entries.into_iter().map(|(_, number, runs)| (number, runs)).collect(),
    };
    let entrants = group(entries, |entry| entry.0.clone()).into_iter().map(entrant);
    (entrants.collect(), disputed.len())
}
