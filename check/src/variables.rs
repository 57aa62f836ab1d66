//! The variables of a case: a few small domains, and a view of one of them in each position.

use microcp::fd::{IntVar, MAX_VALUE, MIN_VALUE};
use microcp::kernel::Engine;

use crate::{Claim, Draw};

/// The most assignments that brute force goes through.
const MAX_ASSIGNMENTS: f64 = 400.0;

#[derive(Debug)]
pub struct Base {
    /// The values that brute force knows of, rising.
    pub values: Vec<i64>,
    /// The values at posting. Having more than `values` reaches the code for large domains.
    pub at_posting: Vec<i64>,
    /// How much wider the domain is made at first, which decides how it stores its holes.
    margin: i64,
    /// A value to keep, so that most cases have a solution.
    planted: i64,
}

#[derive(Clone, Copy, Debug)]
pub enum View {
    /// The scale and the offset.
    Affine(i64, i64),
    /// The key, the value if the base equals it, and the value otherwise.
    IfEqual(i64, i64, i64),
    /// The same for a base that is at most the key.
    IfAtMost(i64, i64, i64),
}

pub struct Variables {
    pub bases: Vec<Base>,
    /// The base and the view of each position.
    pub positions: Vec<(usize, View)>,
}

impl View {
    pub fn apply(self, value: i64) -> i64 {
        match self {
            View::Affine(scale, offset) => scale * value + offset,
            View::IfEqual(key, yes, _) if value == key => yes,
            View::IfAtMost(key, yes, _) if value <= key => yes,
            View::IfEqual(.., no) | View::IfAtMost(.., no) => no,
        }
    }

    pub fn of(self, cp: &Engine, x: IntVar) -> IntVar {
        let (x, scale, offset) = match self {
            View::Affine(scale, offset) => (x, scale, offset),
            View::IfEqual(key, yes, no) => (x.equals(key).into(), yes - no, no),
            View::IfAtMost(key, yes, no) => (x.at_most(key).into(), yes - no, no),
        };
        x.affine(cp, scale, offset).expect("the view is in range")
    }

    /// A test on `base` that gives `wanted` at the planted value, and else another of the pool.
    fn test(draw: &mut Draw, base: &Base, pool: &[i64], wanted: i64) -> View {
        let others: Vec<_> = pool.iter().copied().filter(|&v| v != wanted).collect();
        let other = if others.is_empty() { wanted } else { draw.pick(&others) };
        let (key, kind) = (draw.pick(&base.values), draw.pick(&[View::IfEqual, View::IfAtMost]));
        let view = kind(key, wanted, other);
        if view.apply(base.planted) == wanted { view } else { kind(key, other, wanted) }
    }
}

impl Base {
    fn draw(draw: &mut Draw, mut candidates: Vec<i64>, planted: i64) -> Base {
        let mut values = draw.list(0..=7, |draw| draw.pick(&candidates));
        values.push(planted);
        for list in [&mut values, &mut candidates] {
            list.sort_unstable();
            list.dedup();
        }
        let (min, max) = ends(&candidates);
        let at_posting = match draw.below(8) {
            0 => Vec::new(),
            1 | 2 if max - min < 300 => (min..=max).collect(),
            _ => candidates,
        };
        let margin = draw.pick(&[0, 0, 70, 5000]);
        Base { values, at_posting, margin, planted }
    }

    fn create(&self, cp: &mut Engine) -> IntVar {
        let (min, max) = ends(&self.at_posting);
        let range = (min - self.margin).max(MIN_VALUE)..=(max + self.margin).min(MAX_VALUE);
        let x = IntVar::new(cp, range).unwrap();
        for pair in self.at_posting.windows(2) {
            x.remove_range(cp, pair[0] + 1, pair[1] - 1).unwrap();
        }
        x.remove(cp, max + 2).unwrap();
        x.set_bounds(cp, min, max).unwrap();
        x
    }
}

impl Variables {
    pub fn draw(draw: &mut Draw, claim: &Claim) -> Variables {
        let mut variables = Variables { bases: Vec::new(), positions: Vec::new() };
        let may_share = draw.one_in(4);
        for (pool, wanted) in claim.pools.iter().zip(plant(draw, claim)) {
            let odds = 2 + claim.pools.len() / 4;
            if may_share && !variables.bases.is_empty() && draw.one_in(odds) {
                variables.share(draw, pool, wanted);
            } else {
                variables.add(draw, pool, wanted);
            }
        }
        if draw.one_in(2) {
            variables.bases.iter_mut().for_each(|base| base.at_posting.clear());
        }
        variables.trim(draw);
        for (index, base) in variables.bases.iter().enumerate() {
            draw.show("domain", (index, base));
        }
        draw.show("positions, as (domain, view)", &variables.positions);
        variables
    }

    pub fn share_a_domain(&self) -> bool {
        self.bases.len() < self.positions.len()
    }

    /// Makes the bases, and the variable of each position.
    pub fn create(&self, cp: &mut Engine) -> (Vec<IntVar>, Vec<IntVar>) {
        let bases: Vec<_> = self.bases.iter().map(|base| base.create(cp)).collect();
        let views = self.positions.iter().map(|&(base, view)| view.of(cp, bases[base]));
        let views = views.collect();
        (bases, views)
    }

    /// The value of each position, given those of the bases.
    pub fn image(&self, bases: &[i64]) -> Vec<i64> {
        self.positions.iter().map(|&(base, view)| view.apply(bases[base])).collect()
    }

    fn add(&mut self, draw: &mut Draw, pool: &[i64], wanted: i64) {
        let (base, view) = if draw.one_in(6) {
            let start = draw.pick(&[0, -2, 62]);
            let planted = start + draw.int(0..=3);
            let base = Base::draw(draw, (start..start + 4).collect(), planted);
            let view = View::test(draw, &base, pool, wanted);
            (base, view)
        } else {
            let (mut scale, shift) = draw.pick(&[
                (1, 0),
                (1, 0),
                (1, 0),
                (1, 0),
                (1, 3),
                (1, -61),
                (-1, 0),
                (-1, 5),
                (2, 0),
                (-3, 1),
            ]);
            let mut planted = wanted / scale + shift;
            let (min, max) = ends(pool);
            if shift != 0 && max.max(-min) > MAX_VALUE - 100 {
                (scale, planted) = (-1, -wanted);
            }
            let candidates = pool.iter().map(|value| planted + (value - wanted) / scale);
            let view = View::Affine(scale, wanted - scale * planted);
            (Base::draw(draw, candidates.collect(), planted), view)
        };
        self.positions.push((self.bases.len(), view));
        self.bases.push(base);
    }

    /// Puts in a position an earlier one's variable, or another view of its domain.
    fn share(&mut self, draw: &mut Draw, pool: &[i64], wanted: i64) {
        let (index, earlier) = draw.pick(&self.positions);
        let (base, (min, max)) = (&self.bases[index], ends(pool));
        let affine = |scale| View::Affine(scale, wanted - scale * base.planted);
        let view = draw.pick(&[earlier, earlier, affine(1), affine(-1), affine(2)]);
        let fits = |&value: &i64| (min..=max).contains(&view.apply(value));
        let view = match base.values.iter().chain(&base.at_posting).all(fits) {
            true => view,
            false => View::test(draw, base, pool, wanted),
        };
        self.positions.push((index, view));
    }

    /// Drops values until brute force can afford the rest.
    fn trim(&mut self, draw: &mut Draw) {
        let mut open: Vec<_> = self.bases.iter_mut().filter(|base| base.values.len() > 1).collect();
        while open.iter().map(|base| base.values.len() as f64).product::<f64>() > MAX_ASSIGNMENTS {
            let index = draw.below(open.len());
            let base = &mut *open[index];
            let spare = usize::from(base.values[0] == base.planted);
            base.values.remove(spare);
            if base.values.len() == 1 {
                open.swap_remove(index);
            }
        }
        for base in self.bases.iter_mut().filter(|base| base.at_posting.is_empty()) {
            base.at_posting.clone_from(&base.values);
        }
    }
}

/// A value for each position: mostly a solution, if one turns up.
fn plant(draw: &mut Draw, claim: &Claim) -> Vec<i64> {
    // A generator of its own, so that the number of attempts does not shift the later choices.
    let (mut state, wants_solution) = (draw.below(1 << 16) as u64, !draw.one_in(5));
    let mut pick = |pool: &Vec<i64>| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        pool[(state >> 33) as usize % pool.len()]
    };
    (0..400 / (1 + claim.pools.len()))
        .map(|_| claim.pools.iter().map(&mut pick).collect::<Vec<_>>())
        .find(|values| !wants_solution || (claim.holds)(values))
        .unwrap_or_else(|| claim.pools.iter().map(|pool| pool[0]).collect())
}

fn ends(values: &[i64]) -> (i64, i64) {
    (*values.iter().min().unwrap(), *values.iter().max().unwrap())
}

/// Every way to take one value from each list.
pub fn product(lists: &[Vec<i64>]) -> Vec<Vec<i64>> {
    let count = lists.iter().map(Vec::len).product();
    let nth = |mut number: usize| {
        let digit = |list: &Vec<i64>| {
            let value = list[number % list.len()];
            number /= list.len();
            value
        };
        lists.iter().map(digit).collect()
    };
    (0..count).map(nth).collect()
}
