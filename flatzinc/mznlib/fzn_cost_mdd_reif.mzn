% The diagram is deterministic, so the edges taken form one path.
predicate fzn_cost_mdd_reif(
  array [int] of var int: xs,
  int: N,
  array [int] of int: level,
  int: E,
  array [int] of int: from,
  array [int] of set of int: label,
  array [int] of int: cost,
  array [int] of int: to,
  var int: total_cost,
  var bool: b
) =
  let {
    array [0..N] of var bool: at;
    array [1..E] of var bool: taken = [at[from[e]] /\ xs[level[from[e]]] in label[e] | e in 1..E];
  } in forall (n in 0..N) (at[n] = (n = 1 \/ exists (e in 1..E where to[e] = n) (taken[e]))) /\
    (b <-> at[0] /\ total_cost = sum (e in 1..E) (cost[e] * taken[e]));
