include "fzn_seq_precede_chain_int_reif.mzn";
include "microcp.mzn";

predicate fzn_seq_precede_chain_set_reif(array [int] of var set of int: xs, var bool: b) =
  fzn_seq_precede_chain_int_reif([microcp_highest(s) | s in xs], b);
