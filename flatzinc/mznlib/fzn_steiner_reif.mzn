include "microcp_graphs.mzn";

predicate fzn_steiner_reif(
  int: N,
  int: E,
  array [int] of int: from,
  array [int] of int: to,
  array [int] of int: w,
  array [int] of var bool: ns,
  array [int] of var bool: es,
  var int: weight_bound,
  var bool: b
) =
  b <-> microcp_is_tree(false, from, to, microcp_any_node(ns), ns, es) /\
    weight_bound = microcp_weight(w, es);
