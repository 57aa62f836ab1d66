include "microcp_graphs.mzn";

% The standard decomposition lets an edge leave a node that is not in the subgraph.
predicate fzn_dag(
  array [int] of int: from,
  array [int] of int: to,
  array [int] of var bool: ns,
  array [int] of var bool: es
) =
  let {
    array [index_set(ns)] of var 0..length(ns) - 1: depth;
  } in microcp_is_subgraph(from, to, ns, es) /\
    forall (n in index_set(ns)) (
      depth[n] = max([0] ++ [es[e] * (depth[from[e]] + 1) | e in index_set(es) where to[e] = n])
    );
