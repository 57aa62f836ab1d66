% The standard decomposition adds up the counts, which is wrong if the cover repeats a value.
predicate fzn_global_cardinality_reif(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of var int: count,
  var bool: b
) = b <-> forall (k in index_set(cover)) (count[k] = sum (v in xs) (v = cover[k]));
