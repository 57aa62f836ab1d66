include "fzn_value_precede_int_reif.mzn";

predicate fzn_value_precede_set_reif(
  int: before,
  int: after,
  array [int] of var set of int: xs,
  var bool: b
) = fzn_value_precede_int_reif(1, -1, [(before in v) - (after in v) | v in xs], b);
