include "microcp.mzn";

predicate fzn_inverse(array [int] of var int: f, array [int] of var int: g) =
  if length(f) = 0 \/ length(f) != length(g) then
    length(f) = length(g)
  else
    forall (v in f) (v in index_set(g)) /\
      forall (v in g) (v in index_set(f)) /\
      microcp_inverse(f, min(index_set(f)), g, min(index_set(g)))
  endif;
