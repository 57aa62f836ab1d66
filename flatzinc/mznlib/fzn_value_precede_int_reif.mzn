predicate fzn_value_precede_int_reif(int: before, int: after, array [int] of var int: xs, var bool: b) =
  let {
    array [int] of var int: y = array1d(xs);
    array [0..length(xs)] of var bool: seen;
  } in not seen[0] /\
    forall (i in 1..length(xs)) (seen[i] = (seen[i - 1] \/ y[i] = before)) /\
    (b <-> forall (i in 1..length(xs)) (y[i] = after -> seen[i - 1]));
