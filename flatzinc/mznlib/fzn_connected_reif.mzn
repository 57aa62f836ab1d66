include "microcp_graphs.mzn";

predicate fzn_connected_reif(
  array [int] of int: from,
  array [int] of int: to,
  array [int] of var bool: ns,
  array [int] of var bool: es,
  var bool: b
) = b <-> microcp_is_reachable(false, from, to, microcp_any_node(ns), ns, es);
