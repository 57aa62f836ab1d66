% The standard decomposition looks for positions in the set, not for values.
predicate fzn_sum_set_reif(
  array [int] of int: values,
  array [int] of int: weights,
  var set of int: selected,
  var int: total,
  var bool: b
) = b <-> total = sum (k in index_set(values)) (weights[k] * (values[k] in selected));
