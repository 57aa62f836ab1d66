include "microcp.mzn";

% A larger automaton reads `b` after the word. Its extra states are a sink and the end, and its extra
% symbols stand for any outside the alphabet, for false and for true.
predicate fzn_regular_set_reif(
  array [int] of var int: xs,
  int: Q,
  set of int: S,
  array [int, int] of int: d,
  int: q0,
  set of int: F,
  var bool: b
) =
  let {
    int: sink = Q + 1;
    int: end = Q + 2;
    int: other = max(S) + 1;
    array [int] of int: next = [
      if q = end then 0
      elseif s > other then end * ((q in F) = (s = other + 2))
      elseif q = sink \/ s = other then sink
      elseif d[q, s] = 0 then sink
      else d[q, s] endif
    | q in 1..end, s in min(S)..other + 2];
    array [int] of var int: word = [
      if has_bounds(v) /\ dom(v) subset S then v elseif v in S then v else other endif
    | v in xs];
  } in microcp_regular(word ++ [other + 1 + b], min(S)..other + 2, next, q0, {end});

% The name that MiniZinc 2.6 looks for.
predicate fzn_regular_reif(
  array [int] of var int: xs,
  int: Q,
  set of int: S,
  array [int, int] of int: d,
  int: q0,
  set of int: F,
  var bool: b
) = fzn_regular_set_reif(xs, Q, S, d, q0, F, b);
