predicate fzn_seq_precede_chain_int_reif(array [int] of var int: xs, var bool: b) =
  let {
    array [int] of var int: y = array1d(xs);
    array [0..length(xs)] of var int: highest;
  } in highest[0] = 0 /\
    forall (i in 1..length(xs)) (highest[i] = max(highest[i - 1], y[i])) /\
    (b <-> forall (i in 1..length(xs)) (y[i] <= highest[i - 1] + 1));
