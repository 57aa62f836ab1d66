include "microcp_graphs.mzn";

predicate fzn_dwst_reif(
  int: N,
  int: E,
  array [int] of int: from,
  array [int] of int: to,
  array [int] of int: w,
  var int: root,
  array [int] of var bool: es,
  var int: weight_bound,
  var bool: b
) =
  b <-> microcp_is_tree(true, from, to, root, [true | n in 1..N], es) /\
    weight_bound = microcp_weight(w, es);
