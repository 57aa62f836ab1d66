include "fzn_arg_max_int.mzn";

% The standard decomposition takes an absent value for false.
predicate fzn_maximum_arg_bool_opt(array [int] of var opt bool: xs, var int: idx) =
  fzn_maximum_arg_int(arrayXd(xs, [occurs(b) + (occurs(b) /\ deopt(b)) | b in xs]), idx);
