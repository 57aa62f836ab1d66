% Properties of the subgraph with the nodes `ns` and the edges `es`. No variable here is free, so each
% can be reified. An edge leads from `from` to `to`, and also back unless the graph `is_directed`.

% The nodes at the end of a walk from the nodes `start`, of at most `steps` edges if it `may_rest`, and
% otherwise of exactly that many.
function array [int] of var bool: microcp_walk(
  array [int] of int: from,
  array [int] of int: to,
  array [int] of var bool: es,
  array [int] of var bool: start,
  int: steps,
  bool: may_rest
) :: promise_total =
  let {
    set of int: Node = index_set(start);
    array [Node] of set of int: into = array1d(Node, [{e | e in index_set(es) where to[e] = n} | n in Node]);
    array [0..steps, Node] of var bool: at;
    constraint forall (n in Node) (at[0, n] = start[n]);
    constraint forall (k in 1..steps, n in Node) (
      at[k, n] = ((may_rest /\ at[k - 1, n]) \/ exists (e in into[n]) (es[e] /\ at[k - 1, from[e]]))
    );
  } in array1d(Node, [at[steps, n] | n in Node]);

predicate microcp_is_subgraph(
  array [int] of int: from,
  array [int] of int: to,
  array [int] of var bool: ns,
  array [int] of var bool: es
) = forall (e in index_set(es)) (es[e] -> ns[from[e]] /\ ns[to[e]]);

predicate microcp_is_reachable(
  bool: is_directed,
  array [int] of int: from,
  array [int] of int: to,
  var int: root,
  array [int] of var bool: ns,
  array [int] of var bool: es
) =
  let {
    array [int] of var bool: start = arrayXd(ns, [root = n | n in index_set(ns)]);
    int: steps = max(0, length(ns) - 1);
    array [int] of var bool: reached =
      if is_directed then
        microcp_walk(from, to, es, start, steps, true)
      else
        microcp_walk(from ++ to, to ++ from, es ++ es, start, steps, true)
      endif;
  } in microcp_is_subgraph(from, to, ns, es) /\
    exists (n in index_set(ns)) (root = n) /\
    forall (n in index_set(ns)) (ns[n] = reached[n]);

predicate microcp_is_tree(
  bool: is_directed,
  array [int] of int: from,
  array [int] of int: to,
  var int: root,
  array [int] of var bool: ns,
  array [int] of var bool: es
) = microcp_is_reachable(is_directed, from, to, root, ns, es) /\ sum(ns) = sum(es) + 1;

% A tree in which each node has two neighbours, if one is counted beyond each end.
predicate microcp_is_path(
  bool: is_directed,
  array [int] of int: from,
  array [int] of int: to,
  var int: source,
  var int: sink,
  array [int] of var bool: ns,
  array [int] of var bool: es
) =
  microcp_is_tree(is_directed, from, to, source, ns, es) /\
    forall (n in index_set(ns)) (
      sum (e in index_set(es) where n in {from[e], to[e]}) (es[e]) + (source = n) + (sink = n) = 2 * ns[n]
    );

% Any node can be the root of an undirected graph.
function var int: microcp_any_node(array [int] of var bool: ns) =
  let {
    int: first = if length(ns) = 0 then 0 else min(index_set(ns)) endif;
  } in first + max([0] ++ [(n - first) * ns[n] | n in index_set(ns)]);

function var int: microcp_weight(array [int] of int: w, array [int] of var bool: es) =
  sum (e in index_set(es)) (w[e] * es[e]);
