% The standard decomposition of MiniZinc 2.10 needs indices that start at 1.
predicate fzn_sort_reif(array [int] of var int: xs, array [int] of var int: ys, var bool: b) =
  let {
    array [int] of var int: y = array1d(ys);
  } in b <-> forall (k in index_set(y)) (
    sum (v in xs) (v < y[k]) < k /\ k <= sum (v in xs) (v <= y[k])
  );
