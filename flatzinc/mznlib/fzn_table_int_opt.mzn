% The standard decomposition chooses a row, and so cannot be reified.
predicate fzn_table_int_opt(array [int] of var opt int: xs, array [int, int] of opt int: tuples) =
  exists (row in index_set_1of2(tuples)) (
    forall (i in index_set(xs) where occurs(tuples[row, i])) (
      absent(xs[i]) \/ deopt(xs[i]) = deopt(tuples[row, i])
    )
  );
