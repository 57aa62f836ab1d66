% The standard decomposition reifies the definition of its partial sums too.
predicate fzn_sliding_sum_reif(
  int: low,
  int: up,
  int: window_size,
  array [int] of var int: xs,
  var bool: b
) =
  let {
    array [int] of var int: y = array1d(xs);
  } in b <-> forall (k in 0..length(y) - window_size) (sum (i in 1..window_size) (y[k + i]) in low..up);
