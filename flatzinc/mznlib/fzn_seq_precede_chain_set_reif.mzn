include "fzn_value_precede_chain_set_reif.mzn";

predicate fzn_seq_precede_chain_set_reif(array [int] of var set of int: xs, var bool: b) =
  fzn_value_precede_chain_set_reif([v | v in 1..max({0} union ub_array(xs))], xs, b);
