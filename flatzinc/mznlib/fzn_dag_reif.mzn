include "microcp_graphs.mzn";

% Only a cycle allows a walk of as many edges as there are nodes.
predicate fzn_dag_reif(
  array [int] of int: from,
  array [int] of int: to,
  array [int] of var bool: ns,
  array [int] of var bool: es,
  var bool: b
) =
  let {
    array [int] of var bool: ends = microcp_walk(from, to, es, ns, length(ns), false);
  } in b <-> microcp_is_subgraph(from, to, ns, es) /\ forall (n in index_set(ends)) (not ends[n]);
