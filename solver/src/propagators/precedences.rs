//! Many constraints `x ≤ y + c` at once, with one closure for each bound rather than each constraint.

use std::ops::Range;
use std::rc::Rc;

use crate::fd::{Domain, Event, IntVar};
use crate::kernel::{Engine, Outcome, Priority};

/// A network of constraints `x ≤ y + c`: for each [key](Domain::key), a domain and its degrees.
#[derive(Default)]
pub(crate) struct Precedences(Vec<(Domain, [u32; 2])>);

/// A constraint's two arcs, and once posted a place in each of the two tables of arcs.
///
/// It has the layout of a model's constraint, so that `collect` reuses the model's memory.
#[repr(align(8))]
pub(crate) struct Link([(Domain, i32); 2]);

/// The arc that leads to `y`, and raises its minimum.
const UP: usize = 0;
/// The arc that leads to `x`, and lowers its maximum.
const DOWN: usize = 1;

impl Precedences {
    /// Takes in `x ≤ y + c`, unless it is on a view or on one domain twice.
    #[inline(always)]
    pub(crate) fn link(&mut self, x: &IntVar, y: &IntVar, c: i32) -> Option<Link> {
        let (x, y) = x.as_domain().zip(y.as_domain()).filter(|(x, y)| x != y)?;
        for (domain, way) in [(x, UP), (y, DOWN)] {
            if domain.key() >= self.0.len() {
                self.0.resize(domain.key() + 1, (Domain::ZERO, [0; 2]));
            }
            let node = &mut self.0[domain.key()];
            node.0 = domain;
            node.1[way] += 1;
        }
        Some(Link([(y, c), (x, c)]))
    }

    /// Posts all the links that it gave out, domain consistent.
    pub(crate) fn post(self, cp: &mut Engine, mut links: Vec<Link>) -> Outcome {
        links.shrink_to_fit();
        self.sort_by_source(&mut links);
        // Its place now tells where an upward arc starts, so the downward ones can be dealt out anew.
        let mut next = Vec::from_iter(self.rows(DOWN).map(|(_, row)| row.start));
        for (x, row) in self.rows(UP) {
            for place in row {
                let (y, c) = links[place].0[UP];
                let free = &mut next[y.key()];
                links[*free].0[DOWN] = (x, c);
                *free += 1;
            }
        }
        drop(next);
        let links = Rc::new(links);
        for ((x, up), (_, down)) in self.rows(UP).zip(self.rows(DOWN)) {
            follow::<UP>(cp, x, &links, up)?;
            follow::<DOWN>(cp, x, &links, down)?;
        }
        Ok(())
    }

    /// Each domain, and the places of the arcs that leave it one way.
    fn rows(&self, way: usize) -> impl Iterator<Item = (Domain, Range<usize>)> {
        self.0.iter().scan(0, move |end, &(domain, degrees)| {
            let start = std::mem::replace(end, *end + degrees[way] as usize);
            Some((domain, start..*end))
        })
    }

    /// A counting sort in place: each swap takes a link to its own row.
    fn sort_by_source(&self, links: &mut [Link]) {
        let mut next = Vec::from_iter(self.rows(UP).map(|(_, row)| row.start));
        for (key, (x, row)) in self.rows(UP).enumerate() {
            for place in next[key]..row.end {
                while links[place].0[DOWN].0 != x {
                    let free = &mut next[links[place].0[DOWN].0.key()];
                    links.swap(place, *free);
                    *free += 1;
                }
            }
        }
    }
}

/// Pushes a bound of `x` along each of its arcs that go one way, now and whenever it moves.
fn follow<const WAY: usize>(
    cp: &mut Engine,
    x: Domain,
    links: &Rc<Vec<Link>>,
    row: Range<usize>,
) -> Outcome {
    let bound = move |cp: &Engine| if WAY == UP { x.min(cp) } else { x.max(cp) };
    let push = |cp: &mut Engine, bound: i64, (other, c): (Domain, i32)| match WAY {
        UP => other.set_bound_inline::<true>(cp, bound - i64::from(c)),
        _ => other.set_bound_inline::<false>(cp, bound + i64::from(c)),
    };
    let links = links.clone();
    let closure = match links[row.clone()] {
        [] => return Ok(()),
        [Link(arcs)] => {
            let arc = arcs[WAY];
            cp.closure(Priority::HIGH, move |cp| push(cp, bound(cp), arc))
        }
        _ => cp.closure(Priority::HIGH, move |cp| {
            let (bound, mut rest) = (bound(cp), links[row.clone()].iter().map(|link| link.0[WAY]));
            // Most arcs hold already, and a loop that only reads passes over them faster.
            let is_broken = |cp: &Engine, (other, c): (Domain, i32)| match WAY {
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
