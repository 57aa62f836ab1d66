include "fzn_seq_precede_chain_int.mzn";
include "microcp.mzn";

% The standard decomposition rejects an empty set.
predicate fzn_seq_precede_chain_set(array [int] of var set of int: xs) =
  fzn_seq_precede_chain_int([microcp_highest(s) | s in xs]);
