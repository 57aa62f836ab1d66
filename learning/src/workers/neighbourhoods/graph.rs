//! Which variables share a constraint.

use fastrand::Rng;
use microcp::model::Var;
use microcp::model::flat::{FlatModel, Role};

/// The variables and the constraints as nodes, with an edge where one is in the other. The variables come first.
pub(super) struct Graph {
    variables: usize,
    /// Where the neighbours of each node start.
    starts: Vec<u32>,
    neighbours: Vec<u32>,
}

impl Graph {
    pub(super) fn of(model: &FlatModel) -> Graph {
        let variables = model.variables().len();
        let mut is_open = vec![false; variables];
        let mut edges = Vec::new();
        for variable in model.variables() {
            is_open[variable.var.index()] = variable.min < variable.max;
            if let Role::View { of, .. } = variable.role {
                edges.extend(of.var().map(|of| (of.index() as u32, variable.var.index() as u32)));
            }
        }
        let mut nodes = variables;
        for (_, constraint) in model.constraints() {
            let vars = constraint.operands().into_iter().filter_map(|operand| operand.var());
            let open = vars.filter(|var| is_open[var.index()]);
            edges.extend(open.map(|var| (var.index() as u32, nodes as u32)));
            nodes += 1;
        }
        let both_ways = || edges.iter().flat_map(|&(a, b)| [(a as usize, b), (b as usize, a)]);
        let mut starts = vec![0; nodes + 1];
        both_ways().for_each(|(from, _)| starts[from] += 1);
        (1..=nodes).for_each(|node| starts[node] += starts[node - 1]);
        let mut neighbours = vec![0; 2 * edges.len()];
        for (from, to) in both_ways() {
            starts[from] -= 1;
            neighbours[starts[from] as usize] = to;
        }
        Graph { variables, starts, neighbours }
    }

    /// Walks out from one of `vars` in random order until it has met `count` of them, and tells of each variable whether it was met.
    ///
    /// From a node with over `fan_out` neighbours, it follows so many at random.
    pub(super) fn around(
        &self,
        vars: &[Var],
        count: usize,
        fan_out: usize,
        rng: &mut Rng,
    ) -> Vec<bool> {
        let (mut is_met, mut counts) =
            (vec![false; self.starts.len()], vec![false; self.variables]);
        vars.iter().for_each(|var| counts[var.index()] = true);
        let (mut frontier, mut met) = (Vec::new(), 0);
        // A walk that dies out starts again elsewhere.
        let mut origins = (0..2 * count).map(|_| rng.usize(..vars.len())).collect::<Vec<_>>();
        while met < count {
            let node = match frontier.len() {
                0 => match origins.pop() {
                    Some(origin) => vars[origin].index(),
                    None => break,
                },
                length => frontier.swap_remove(rng.usize(..length)),
            };
            if std::mem::replace(&mut is_met[node], true) {
                continue;
            }
            met += usize::from(counts.get(node) == Some(&true));
            let next = &self.neighbours[self.starts[node] as usize..self.starts[node + 1] as usize];
            if next.len() <= fan_out {
                frontier.extend(next.iter().map(|&it| it as usize).filter(|&it| !is_met[it]));
            } else {
                frontier.extend((0..fan_out).map(|_| next[rng.usize(..next.len())] as usize));
            }
        }
        is_met
    }
}
