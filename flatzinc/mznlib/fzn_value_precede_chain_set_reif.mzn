include "fzn_value_precede_set.mzn";
include "fzn_value_precede_set_reif.mzn";

predicate fzn_value_precede_chain_set_reif(
  array [int] of int: order,
  array [int] of var set of int: xs,
  var bool: b
) =
  let {
    array [int] of int: chain = array1d(order);
  } in b <-> forall (k in 2..length(chain)) (fzn_value_precede_set(chain[k - 1], chain[k], xs));
