include "microcp.mzn";

predicate fzn_subcircuit(array [int] of var int: xs) =
  if length(xs) = 0 then
    true
  else
    forall (v in xs) (v in index_set(xs)) /\ microcp_subcircuit(xs, min(index_set(xs)))
  endif;
