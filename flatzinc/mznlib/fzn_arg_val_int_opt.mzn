include "fzn_arg_max_bool.mzn";

% The standard decomposition counts positions from 1, whatever the indices are.
predicate fzn_arg_val_int_opt(array [int] of var opt int: xs, var opt int: value, var int: idx) =
  let {
    array [int] of var bool: is_match = arrayXd(xs, [v = value | v in xs]);
  } in exists(is_match) /\ fzn_maximum_arg_bool(is_match, idx);
