include "fzn_value_precede_int.mzn";
include "fzn_value_precede_int_reif.mzn";

predicate fzn_value_precede_chain_int_reif(
  array [int] of int: order,
  array [int] of var int: xs,
  var bool: b
) =
  let {
    array [int] of int: chain = array1d(order);
  } in b <-> forall (k in 2..length(chain)) (fzn_value_precede_int(chain[k - 1], chain[k], xs));
