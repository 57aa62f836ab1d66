include "fzn_arg_min_int.mzn";

predicate fzn_minimum_arg_bool(array [int] of var bool: xs, var int: idx) =
  fzn_minimum_arg_int(arrayXd(xs, [bool2int(b) | b in xs]), idx);
