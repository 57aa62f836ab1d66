//! Many constraints `x ≤ y + c` at once, with one closure for each bound rather than each constraint.
//!
//! A constraint is two arcs: one raises the minimum of `y`, and one lowers the maximum of `x`. Each
//! kind has a table, sorted by the domain that its arcs leave, so a closure reads one row of it.

use std::ops::Range;
use std::rc::Rc;

use super::Relation;
use super::cycles;
use crate::fd::{Domain, Event, IntVar, MAX, MIN, Part};
use crate::kernel::{Engine, Outcome, Priority};

/// A network of constraints `x ≤ y + c`: for each [key](Domain::key), a domain and its degrees.
#[derive(Default)]
pub(crate) struct Precedences(Vec<(Domain, [u32; 2])>);

/// The domain that an arc leads to, and the `c` of its constraint.
type Arc = (Domain, i32);

/// The two arcs of one constraint.
#[repr(C, align(8))]
pub(crate) struct Link {
    to_y: Arc,
    to_x: Arc,
}

/// One place in both tables, which lie interleaved. Its two arcs are unrelated.
#[repr(C, align(8))]
struct Place([Arc; 2]);

// So `collect` makes the tables where the links were. Were it ever not to, only memory would suffer.
const _: () = assert!(size_of::<Link>() == size_of::<Place>());

/// The table of the arcs that lead to `y`.
const UP: usize = 0;
/// The table of the arcs that lead to `x`.
const DOWN: usize = 1;

impl Precedences {
    /// Takes in `x ≤ y + c`, if it is a difference of two domains and 32 bits hold its constant.
    #[inline(always)]
    pub(crate) fn link(&mut self, x: &IntVar, y: &IntVar, c: i32) -> Option<Link> {
        let (x, y, c) = match (x.as_domain(), y.as_domain()) {
            (Some(x), Some(y)) => (x, y, c),
            _ => through_views(x, y, c)?,
        };
        if x == y {
            return None;
        }
        for (domain, way) in [(x, UP), (y, DOWN)] {
            if domain.key() >= self.0.len() {
                self.0.resize(domain.key() + 1, (Domain::ZERO, [0; 2]));
            }
            let node = &mut self.0[domain.key()];
            node.0 = domain;
            node.1[way] += 1;
        }
        Some(Link { to_y: (y, c), to_x: (x, c) })
    }

    /// Posts all the links that it gave out, domain consistent.
    pub(crate) fn post(self, cp: &mut Engine, mut links: Vec<Link>) -> Outcome {
        links.shrink_to_fit();
        let tables = Rc::new(self.tables(links));
        for ((x, up), (_, down)) in self.rows(UP).zip(self.rows(DOWN)) {
            follow::<UP>(cp, x, &tables, up)?;
            follow::<DOWN>(cp, x, &tables, down)?;
        }
        self.leave_clue(cp, tables);
        Ok(())
    }

    /// Each domain, and the places of the arcs that leave it one way.
    fn rows(&self, way: usize) -> impl Iterator<Item = (Domain, Range<usize>)> {
        self.0.iter().scan(0, move |end, &(domain, degrees)| {
            let start = std::mem::replace(end, *end + degrees[way] as usize);
            Some((domain, start..*end))
        })
    }

    fn tables(&self, mut links: Vec<Link>) -> Vec<Place> {
        self.sort_by_x(&mut links);
        // That is the upward table. Its rows tell each `x`, so the downward arcs can be dealt out anew.
        let mut tables =
            Vec::from_iter(links.into_iter().map(|link| Place([link.to_y, link.to_x])));
        let mut next = Vec::from_iter(self.rows(DOWN).map(|(_, row)| row.start));
        for (x, row) in self.rows(UP) {
            for place in row {
                let (y, c) = tables[place].0[UP];
                let free = &mut next[y.key()];
                tables[*free].0[DOWN] = (x, c);
                *free += 1;
            }
        }
        tables
    }

    /// A counting sort in place: each swap takes a link to its own row.
    fn sort_by_x(&self, links: &mut [Link]) {
        let mut next = Vec::from_iter(self.rows(UP).map(|(_, row)| row.start));
        for (key, (x, row)) in self.rows(UP).enumerate() {
            for place in next[key]..row.end {
                while links[place].to_x.0 != x {
                    let free = &mut next[links[place].to_x.0.key()];
                    links.swap(place, *free);
                    *free += 1;
                }
            }
        }
    }

    /// A cycle goes round once for each value at most, and even a chain may take a round for each
    /// domain. So only a network with more values than domains has anything to gain.
    fn leave_clue(self, cp: &mut Engine, tables: Rc<Vec<Place>>) {
        let limit = cycles::NARROW.max(self.0.len() as i64);
        if self.0.iter().any(|&(x, _)| x.max(cp) - x.min(cp) > limit) {
            cycles::note(cp, 2 * tables.len(), move |facts| {
                for (x, row) in self.rows(UP) {
                    for (y, c) in tables[row].iter().map(|place| place.0[UP]) {
                        facts.add(&[(1, x.var()), (-1, y.var())], Relation::LessEqual, c.into());
                    }
                }
            });
        }
    }
}

/// The same constraint on the domains behind two views, if both are shifted, or both also negated.
#[inline]
fn through_views(x: &IntVar, y: &IntVar, c: i32) -> Option<(Domain, Domain, i32)> {
    let ((Part::Domain(x), a, from), (Part::Domain(y), b, to)) = (x.parts(), y.parts()) else {
        return None;
    };
    let c = to.checked_sub(from)?.checked_add(c.into())?.try_into().ok()?;
    match (a, b) {
        _ if x == Domain::ZERO || y == Domain::ZERO => None,
        (1, 1) => Some((x, y, c)),
        (-1, -1) => Some((y, x, c)),
        _ => None,
    }
}

/// Pushes a bound of `x` along each of its arcs that go one way, now and whenever it moves.
fn follow<const WAY: usize>(
    cp: &mut Engine,
    x: Domain,
    tables: &Rc<Vec<Place>>,
    row: Range<usize>,
) -> Outcome {
    let bound = move |cp: &Engine| if WAY == UP { x.min(cp) } else { x.max(cp) };
    let push = |cp: &mut Engine, bound: i64, (other, c): Arc| match WAY {
        UP => other.set_bound::<MIN>(cp, bound - i64::from(c)),
        _ => other.set_bound::<MAX>(cp, bound + i64::from(c)),
    };
    let tables = tables.clone();
    let closure = match tables[row.clone()] {
        [] => return Ok(()),
        [Place(arcs)] => {
            let arc = arcs[WAY];
            cp.closure(Priority::HIGH, move |cp| push(cp, bound(cp), arc))
        }
        _ => cp.closure(Priority::HIGH, move |cp| {
            let (bound, mut rest) =
                (bound(cp), tables[row.clone()].iter().map(|place| place.0[WAY]));
            // Most arcs hold already, and a loop that only reads passes over them faster.
            let is_broken = |cp: &Engine, (other, c): Arc| match WAY {
                UP => other.min(cp) < bound - i64::from(c),
                _ => other.max(cp) > bound + i64::from(c),
            };
            while let Some(arc) = rest.find(|&arc| is_broken(cp, arc)) {
                push(cp, bound, arc)?;
            }
            Ok(())
        }),
    };
    x.watch(cp, if WAY == UP { Event::Min } else { Event::Max }, closure.into());
    cp.run_first(closure)
}
