% The standard decomposition forces a path through the diagram, whatever `b` is.
predicate fzn_mdd_nondet_reif(
  array [int] of var int: xs,
  int: N,
  array [int] of int: level,
  int: E,
  array [int] of int: from,
  array [int] of set of int: label,
  array [int] of int: to,
  var bool: b
) =
  let {
    array [0..N] of var bool: at;
    array [1..E] of var bool: taken = [at[from[e]] /\ xs[level[from[e]]] in label[e] | e in 1..E];
  } in forall (n in 0..N) (at[n] = (n = 1 \/ exists (e in 1..E where to[e] = n) (taken[e]))) /\ b = at[0];
