include "fzn_global_cardinality_low_up.mzn";
include "fzn_global_cardinality_low_up_reif.mzn";

% The standard decomposition adds up the bounds, which is wrong if the cover repeats a value.
predicate fzn_global_cardinality_low_up_closed(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of int: lower_bound,
  array [int] of int: upper_bound
) =
  let {
    set of int: Covered = {value | value in cover};
  } in forall (v in xs) (v in Covered) /\
    fzn_global_cardinality_low_up(xs, cover, lower_bound, upper_bound);
