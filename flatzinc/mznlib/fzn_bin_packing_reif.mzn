% It goes by the items, since the bins may be a great many.
predicate fzn_bin_packing_reif(
  int: capacity,
  array [int] of var int: bin,
  array [int] of int: weight,
  var bool: b
) =
  b <-> forall (i in index_set(bin)) (
    sum (j in index_set(bin) where j >= i) (weight[j] * (bin[j] = bin[i])) <= capacity
  );
