use super::at;
use crate::case::{ABSENT, Case, case};

/// A triangle on the nodes 0 to 2, with one of its edges both ways.
const EDGES: [(i64, i64); 4] = [(0, 1), (1, 2), (2, 0), (0, 2)];
const WEIGHTS: [i64; 4] = [1, 0, 2, 1];

/// The nodes and edges that were chosen.
struct Graph {
    nodes: Vec<i64>,
    edges: Vec<(i64, i64)>,
    weight: i64,
    is_directed: bool,
}

impl Graph {
    fn new(ns: &[i64], es: &[i64], is_directed: bool) -> Graph {
        let chosen = || (0..4).filter(|&edge| es[edge] == 1);
        Graph {
            nodes: (0..3).filter(|&node| ns[node as usize] == 1).collect(),
            edges: chosen().map(|edge| EDGES[edge]).collect(),
            weight: chosen().map(|edge| WEIGHTS[edge]).sum(),
            is_directed,
        }
    }

    fn is_subgraph(&self) -> bool {
        self.edges.iter().all(|(from, to)| self.nodes.contains(from) && self.nodes.contains(to))
    }

    fn leads(&self, from: i64, to: i64) -> bool {
        let step = |a, b| {
            self.edges.contains(&(a, b)) || !self.is_directed && self.edges.contains(&(b, a))
        };
        from == to || step(from, to) || (0..3).any(|middle| step(from, middle) && step(middle, to))
    }

    fn is_reached_from(&self, root: i64) -> bool {
        self.is_subgraph()
            && self.nodes.contains(&root)
            && self.nodes.iter().all(|&node| self.leads(root, node))
    }

    fn is_tree(&self, root: i64) -> bool {
        self.is_reached_from(root) && self.edges.len() + 1 == self.nodes.len()
    }

    fn is_path(&self, source: i64, sink: i64) -> bool {
        let degree =
            |node| self.edges.iter().filter(|edge| edge.0 == node || edge.1 == node).count();
        let ends = |node| usize::from(node == source) + usize::from(node == sink);
        self.is_tree(source)
            && self.nodes.contains(&sink)
            && self.nodes.iter().all(|&node| degree(node) + ends(node) == 2)
    }
}

/// Whether the nodes that do not `stay` out form one cycle. The first is numbered -1.
fn is_one_cycle(next: &[i64], stays: impl Fn(i64, i64) -> bool) -> bool {
    let inside = Vec::from_iter(
        (-1..).zip(next).filter(|&(node, &to)| !stays(node, to)).map(|entry| entry.0),
    );
    inside.iter().all(|&start| {
        let tour = std::iter::successors(at(next, -1, start), |&node| at(next, -1, node));
        super::sorted(&Vec::from_iter(tour.take(inside.len()))) == inside
    })
}

pub fn all() -> Vec<Case> {
    let (next, flow) = ("x[-1..2]: -1..3", "f[1..3]: 0..2");
    let arcs = "[| 1, 2 | 2, 3 | 1, 3 |], [2, 0, -2]";
    let balances = |f: &[i64]| f[0] == f[1] && f[0] + f[2] == 2;
    let mut cases = vec![
        case([next], "circuit(x)", |[x]| is_one_cycle(x, |_, _| false)),
        case([next], "subcircuit(x)", |[x]| is_one_cycle(x, |node, to| node == to)),
        case(["x[-1..1]: opt -1..1"], "circuit(x)", |[x]| {
            is_one_cycle(x, |_, to| to == ABSENT) && (-1..).zip(x).all(|(node, &to)| node != to)
        }),
        case([flow], &format!("network_flow({arcs}, f)"), move |[f]| balances(f)),
        case(
            [flow, "n: 3..7"],
            &format!("network_flow_cost({arcs}, [1, 1, 3], f, n)"),
            move |[f, n]| balances(f) && n[0] == f[0] + f[1] + 3 * f[2],
        ),
    ];
    // Most come in two forms: with the numbers of nodes and edges, or with any range of nodes.
    cases.extend(on_graph("3, 4, ", 1));
    cases.extend(on_graph("", 3));
    cases
}

fn on_graph(sizes: &str, first: i64) -> Vec<Case> {
    let (from, to) = (EDGES.map(|edge| edge.0 + first), EDGES.map(|edge| edge.1 + first));
    let graph = format!("{sizes}{from:?}, {to:?}");
    let (ns, es) = (&*format!("ns[{first}..{}]: bool", first + 2), "es[1..4]: bool");
    let (r, t) = (&*format!("r: {first}..{}", first + 3), &*format!("t: {first}..{}", first + 1));
    let (n, last) = ("n: 1..2", first + 2);
    let mut cases = vec![case([ns, es], &format!("subgraph({graph}, ns, es)"), |[ns, es]| {
        Graph::new(ns, es, true).is_subgraph()
    })];
    for (d, is_directed) in [("", false), ("d", true)] {
        let of = move |ns: &[i64], es: &[i64]| Graph::new(ns, es, is_directed);
        cases.extend([
            case([ns, es, r], &format!("{d}reachable({graph}, r, ns, es)"), move |[ns, es, r]| {
                of(ns, es).is_reached_from(r[0] - first)
            }),
            case([ns, es, r], &format!("{d}tree({graph}, r, ns, es)"), move |[ns, es, r]| {
                of(ns, es).is_tree(r[0] - first)
            }),
            case(
                [ns, es, r, t],
                &format!("{d}path({graph}, r, t, ns, es)"),
                move |[ns, es, r, t]| of(ns, es).is_path(r[0] - first, t[0] - first),
            ),
            case(
                [ns, es, t, n],
                &format!("bounded_{d}path({graph}, {WEIGHTS:?}, t, {last}, ns, es, n)"),
                move |[ns, es, t, n]| {
                    of(ns, es).is_path(t[0] - first, 2) && of(ns, es).weight == n[0]
                },
            ),
        ]);
        if sizes.is_empty() {
            cases.push(case(
                [ns, es],
                &format!("{d}connected({graph}, ns, es)"),
                move |[ns, es]| (0..3).any(|root| of(ns, es).is_reached_from(root)),
            ));
        }
    }
    let weighs = move |ns: &[i64], es: &[i64], root: Option<&[i64]>, n: &[i64]| {
        let graph = Graph::new(ns, es, root.is_some());
        (0..3).any(|node| root.is_none_or(|r| r[0] - first == node) && graph.is_tree(node))
            && graph.weight == n[0]
    };
    let weighted = format!("{graph}, {WEIGHTS:?}");
    let spanning = |weighted: &str| {
        [
            case([es, n], &format!("weighted_spanning_tree({weighted}, es, n)"), move |[es, n]| {
                weighs(&[1; 3], es, None, n)
            }),
            case(
                [es, r, n],
                &format!("d_weighted_spanning_tree({weighted}, r, es, n)"),
                move |[es, r, n]| weighs(&[1; 3], es, Some(r), n),
            ),
        ]
    };
    if sizes.is_empty() {
        cases.push(case([ns, es], &format!("dag({graph}, ns, es)"), |[ns, es]| {
            let graph = Graph::new(ns, es, true);
            graph.is_subgraph() && graph.edges.iter().all(|&(from, to)| !graph.leads(to, from))
        }));
    } else {
        cases.extend(spanning(&weighted));
        cases.extend(spanning(&weighted[sizes.len()..]).map(Case::current_only));
        cases.extend([
            case([ns, es, n], &format!("steiner({weighted}, ns, es, n)"), move |[ns, es, n]| {
                weighs(ns, es, None, n)
            }),
            case(
                [ns, es, t, n],
                &format!("dsteiner({weighted}, t, ns, es, n)"),
                move |[ns, es, t, n]| weighs(ns, es, Some(t), n),
            ),
        ]);
    }
    cases
}
