//! Which atom to branch on: the one with most part in recent conflicts (Moskewicz et al., 2001).
//!
//! A bump grows with each conflict, which is the same as letting all the older ones decay.

use fastrand::Rng;

/// The places of an atom that is out of the heap, and of one that has never been bumped.
const ABSENT: u32 = u32::MAX;
const IDLE: u32 = u32::MAX - 1;

/// A heap of the atoms that have been in a conflict, the most active on top.
pub(super) struct Activity {
    scores: Vec<f64>,
    heap: Vec<u32>,
    places: Vec<u32>,
    bump: f64,
    /// What a bump is still worth after one more failure.
    decay: f64,
}

impl Activity {
    pub(super) fn new(decay: f64) -> Activity {
        Activity { scores: Vec::new(), heap: Vec::new(), places: Vec::new(), bump: 1.0, decay }
    }

    /// An atom that is bumped is assigned, so it joins the heap when backtracking opens it.
    pub(super) fn bump(&mut self, atom: usize, rng: &mut Rng) {
        if atom >= self.scores.len() {
            self.scores.resize(atom + 1, 0.0);
            self.places.resize(atom + 1, IDLE);
        }
        // A little noise in the first bump breaks ties, so that each seed searches differently.
        let noise = if self.scores[atom] == 0.0 { 1e-3 * rng.f64() } else { 0.0 };
        self.scores[atom] += self.bump * (1.0 + noise);
        match self.places[atom] {
            IDLE | ABSENT => self.places[atom] = ABSENT,
            place => self.rise(atom as u32, place as usize),
        }
    }

    pub(super) fn decay(&mut self) {
        self.bump /= self.decay;
        if self.bump > 1e100 {
            let shrink = |score: &mut f64| *score = (*score / self.bump).max(f64::MIN_POSITIVE);
            self.scores.iter_mut().filter(|score| **score > 0.0).for_each(shrink);
            self.bump = 1.0;
        }
    }

    #[inline]
    pub(super) fn reopen(&mut self, atom: usize) {
        if self.places.get(atom) == Some(&ABSENT) {
            self.heap.push(atom as u32);
            self.rise(atom as u32, self.heap.len() - 1);
        }
    }

    pub(super) fn pop(&mut self) -> Option<usize> {
        let (top, last) = (*self.heap.first()?, self.heap.pop()?);
        self.places[top as usize] = ABSENT;
        if top != last {
            self.sink(last);
        }
        Some(top as usize)
    }

    pub(super) fn of(&self, atom: usize) -> f64 {
        self.scores.get(atom).copied().unwrap_or(0.0)
    }

    fn score(&self, place: usize) -> f64 {
        self.scores[self.heap[place] as usize]
    }

    fn put(&mut self, atom: u32, place: usize) {
        (self.heap[place], self.places[atom as usize]) = (atom, place as u32);
    }

    fn rise(&mut self, atom: u32, mut place: usize) {
        while place > 0 && self.score((place - 1) / 2) < self.scores[atom as usize] {
            self.put(self.heap[(place - 1) / 2], place);
            place = (place - 1) / 2;
        }
        self.put(atom, place);
    }

    fn sink(&mut self, atom: u32) {
        let mut place = 0;
        while 2 * place + 1 < self.heap.len() {
            let left = 2 * place + 1;
            let child = left
                + usize::from(
                    left + 1 < self.heap.len() && self.score(left + 1) > self.score(left),
                );
            if self.score(child) <= self.scores[atom as usize] {
                break;
            }
            self.put(self.heap[child], place);
            place = child;
        }
        self.put(atom, place);
    }
}
