include "bin_packing_capa.mzn";

% Absent items go in an extra bin. The standard decomposition lets the others go there too.
predicate fzn_bin_packing_capa_opt(
  array [int] of int: capacity,
  array [int] of var opt int: bin,
  array [int] of int: weight
) =
  let {
    int: first = if length(capacity) = 0 then 1 else min(index_set(capacity)) endif;
    int: extra = first + length(capacity);
  } in forall (b in bin) (absent(b) \/ deopt(b) in index_set(capacity)) /\
    bin_packing_capa(
      array1d(first..extra, array1d(capacity) ++ [sum(weight)]),
      [if occurs(b) then deopt(b) else extra endif | b in bin],
      array1d(weight)
    );
