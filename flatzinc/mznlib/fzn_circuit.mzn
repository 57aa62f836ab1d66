include "microcp.mzn";

predicate fzn_circuit(array [int] of var int: xs) =
  if length(xs) = 0 then
    true
  else
    forall (i in index_set(xs)) (xs[i] in index_set(xs) /\ xs[i] != i) /\
      microcp_circuit(xs, min(index_set(xs)))
  endif;
