include "fzn_arg_max_int.mzn";

% The standard decomposition of MiniZinc 2.6 confuses true with absent.
predicate fzn_minimum_arg_bool_opt(array [int] of var opt bool: xs, var int: idx) =
  fzn_maximum_arg_int(arrayXd(xs, [occurs(b) + (occurs(b) /\ not deopt(b)) | b in xs]), idx);
