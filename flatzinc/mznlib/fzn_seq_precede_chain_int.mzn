include "fzn_value_precede_chain_int.mzn";

% No value can be above the number of variables, however wide their domains are.
predicate fzn_seq_precede_chain_int(array [int] of var int: xs) =
  forall (v in xs) (v <= length(xs)) /\
    fzn_value_precede_chain_int([k | k in 1..length(xs) where exists (v in xs) (k <= ub(v))], xs);
