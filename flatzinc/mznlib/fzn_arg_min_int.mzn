include "microcp.mzn";

predicate fzn_minimum_arg_int(array [int] of var int: xs, var int: idx) =
  idx in index_set(xs) /\ microcp_arg_min(xs, min(index_set(xs)), idx);
