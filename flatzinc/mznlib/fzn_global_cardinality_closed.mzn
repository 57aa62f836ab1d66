include "global_cardinality.mzn";

% The standard decomposition builds the set again for each variable.
predicate fzn_global_cardinality_closed(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of var int: count
) =
  let {
    set of int: Covered = {value | value in cover};
  } in forall (v in xs) (v in Covered) /\ global_cardinality(xs, cover, count);
