//! Successors that form one cycle through every node.

use crate::fd::{Event, IntVar, ones};
use crate::kernel::{Cell, Cells, Engine, Fail, Outcome, Priority};

/// Posts that following `next`, with nodes numbered from 0, visits every node and then returns.
///
/// It keeps the successors different, forbids the arc that would close a path too soon
/// (Caseau and Laburthe, 1997), and fails once the graph is no longer strongly connected.
/// That is less than bounds consistency.
pub fn circuit(cp: &mut Engine, next: &[IntVar]) -> Outcome {
    let n = next.len();
    for (node, x) in (0..).zip(next) {
        x.set_bounds(cp, 0, n as i64 - 1)?;
        x.expect_holes(cp);
        if n > 1 {
            x.remove(cp, node)?;
        }
    }
    if n <= 1 {
        return Ok(());
    }

    let paths = Paths { other_end: cp.cells(n, 0), arcs: cp.cell(0), next: next.to_vec() };
    (0..n).for_each(|node| cp.set(paths.other_end.at(node), node as i64));
    let fixed: Vec<usize> = (0..n).filter(|&node| next[node].is_fixed(cp)).collect();
    let joiner = paths.clone();
    let on_bind = cp.value_closure(move |cp, node| joiner.join(cp, node as usize));
    (0..).zip(next).for_each(|(node, x)| x.watch(cp, Event::Bind, on_bind.with(node)));
    fixed.into_iter().try_for_each(|node| paths.join(cp, node))?;

    let mut graph =
        Graph { next: paths.next, reached: vec![0; n.div_ceil(64)], order: Vec::with_capacity(n) };
    let check = cp.closure(Priority::LOW, move |cp| graph.check_strongly_connected(cp));
    next.iter().for_each(|x| x.watch(cp, Event::Domain, check));
    cp.schedule(check);
    Ok(())
}

/// The paths that the fixed arcs make.
#[derive(Clone)]
struct Paths {
    next: Vec<IntVar>,
    /// For the first node of a path its last, and for the last its first.
    other_end: Cells,
    arcs: Cell,
}

impl Paths {
    /// Takes in the arc from `tail`, whose successor has just been fixed.
    fn join(&self, cp: &mut Engine, tail: usize) -> Outcome {
        let head = self.next[tail].min(cp);
        for (_, x) in self.next.iter().enumerate().filter(|&(node, _)| node != tail) {
            x.remove(cp, head)?;
        }
        let (first, last) =
            (cp.get(self.other_end.at(tail)), cp.get(self.other_end.at(head as usize)));
        cp.set(self.other_end.at(first as usize), last);
        cp.set(self.other_end.at(last as usize), first);
        // With one arc to go there is one path, which may close.
        if cp.add(self.arcs, 1) < self.next.len() as i64 - 1 {
            self.next[last as usize].remove(cp, first)?;
        }
        Ok(())
    }
}

struct Graph {
    next: Vec<IntVar>,
    reached: Vec<u64>,
    order: Vec<usize>,
}

impl Graph {
    fn check_strongly_connected(&mut self, cp: &mut Engine) -> Outcome {
        // Forwards from node 0, a word of successors at a time.
        self.restart();
        self.order.clear();
        self.order.push(0);
        let mut visited = 0;
        while self.order.len() < self.next.len() {
            cp.yield_if_stopped()?;
            let node = *self.order.get(visited).ok_or(Fail)?;
            visited += 1;
            for (index, reached) in self.reached.iter_mut().enumerate() {
                let new = self.next[node].word(cp, index as i64) & !*reached;
                *reached |= new;
                self.order.extend(ones(new).map(|bit| 64 * index + bit));
            }
        }

        // Backwards. Taking the farthest nodes first settles a whole path in one sweep.
        self.restart();
        self.order.reverse();
        self.order.pop();
        while !self.order.is_empty() {
            let waiting = self.order.len();
            self.order.retain(|&node| {
                let arrives = !cp.is_stopping()
                    && (0..)
                        .zip(&self.reached)
                        .any(|(index, word)| self.next[node].word(cp, index) & word != 0);
                self.reached[node / 64] |= u64::from(arrives) << (node % 64);
                !arrives
            });
            cp.yield_if_stopped()?;
            if self.order.len() == waiting {
                return Err(Fail);
            }
        }
        Ok(())
    }

    fn restart(&mut self) {
        self.reached.fill(0);
        self.reached[0] = 1;
    }
}
