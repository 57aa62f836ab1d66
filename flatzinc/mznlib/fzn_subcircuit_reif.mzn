% A permutation in which a tour from one node that moves takes in all that do.
predicate fzn_subcircuit_reif(array [int] of var int: xs, var bool: b) =
  if length(xs) = 0 then
    b
  else
    let {
      set of int: Node = index_set(xs);
      array [Node] of var Node: next = arrayXd(xs, [max(min(Node), min(max(Node), v)) | v in xs]);
      var int: size = sum (i in Node) (xs[i] != i);
      array [0..length(xs) - 1] of var Node: tour;
    } in tour[0] = min(Node) + max (i in Node) ((i - min(Node)) * (xs[i] != i)) /\
      forall (k in 1..length(xs) - 1) (tour[k] = next[tour[k - 1]]) /\
      (b <-> forall (i in Node) (xs[i] = next[i]) /\
        forall (i, j in Node where i < j) (xs[i] != xs[j]) /\
        forall (k in 1..length(xs) - 1) (k < size -> tour[k] != tour[0]))
  endif;
