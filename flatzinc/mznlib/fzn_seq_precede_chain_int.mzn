include "fzn_value_precede_chain_int.mzn";

% No value can be above the number of variables, however wide their domains are.
predicate fzn_seq_precede_chain_int(array [int] of var int: xs) =
  let {
    int: n = length(xs);
    int: highest = max([0] ++ [if has_bounds(v) then min(ub(v), n) else n endif | v in xs]);
  } in forall (v in xs) (v <= n) /\ fzn_value_precede_chain_int([k | k in 1..highest], xs);
