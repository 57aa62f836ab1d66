include "microcp.mzn";

predicate fzn_maximum_arg_int(array [int] of var int: xs, var int: idx) =
  idx in index_set(xs) /\ microcp_arg_max(xs, min(index_set(xs)), idx);
