% The global constraints that microcp takes under names of its own. FlatZinc arrays are flat and
% start at 1, so tables come row by row and `first` gives the index of an array's first element.

% x is a row of `rows`.
predicate microcp_table(array [int] of var int: x, array [int] of int: rows);

% load[b] is the weight of the items i with bin[i] = b.
predicate microcp_packing(
  array [int] of var int: load,
  int: first,
  array [int] of var int: bin,
  array [int] of int: weight
);

% Following `next` from any node visits every node.
predicate microcp_circuit(array [int] of var int: next, int: first);

% f[i] = j if and only if g[j] = i.
predicate microcp_inverse(
  array [int] of var int: f,
  int: f_first,
  array [int] of var int: g,
  int: g_first
);

% The automaton accepts x. `next` has a row for each state from 1 and a column for each of the
% symbols, which must be a range; 0 rejects.
predicate microcp_regular(
  array [int] of var int: x,
  set of int: symbols,
  array [int] of int: next,
  int: start,
  set of int: accepting
);

% The nodes that are not their own `next` form one cycle.
predicate microcp_subcircuit(array [int] of var int: next, int: first);

% i is the first index of the greatest, or of the least.
predicate microcp_arg_max(array [int] of var int: x, int: first, var int: i);
predicate microcp_arg_min(array [int] of var int: x, int: first, var int: i);

% x takes n distinct values.
predicate microcp_nvalue(var int: n, array [int] of var int: x);

% No two are equal, unless to a value in `except`.
predicate microcp_all_different_except(array [int] of var int: x, array [int] of int: except);

% No size is negative, and the rectangles do not overlap. Unless `strict`, one with no area is free.
predicate microcp_diffn(
  array [int] of var int: x,
  array [int] of var int: y,
  array [int] of var int: width,
  array [int] of var int: height,
  bool: strict
);

% Each of `taken` is 0 or 1, and `total` is the weight of those that are 1.
predicate microcp_knapsack(array [int] of var int: taken, array [int] of int: weight, var int: total);

% The automaton, which need not be deterministic, accepts x. Each row of `moves` is from, symbol, to.
predicate microcp_automaton(
  array [int] of var int: x,
  int: start,
  array [int] of int: moves,
  array [int] of int: accepting
);

% The rest serves the other files, and does not reach the solver.

predicate microcp_arg_max_reif(array [int] of var int: x, int: first, var int: i, var bool: b) =
  let {
    var first..first + length(x) - 1: best;
  } in microcp_arg_max(x, first, best) /\ (b <-> i = best);

predicate microcp_arg_min_reif(array [int] of var int: x, int: first, var int: i, var bool: b) =
  microcp_arg_max_reif([-v | v in x], first, i, b);

% As `microcp_diffn`, for sizes of any sign.
predicate microcp_apart(
  array [int] of var int: x,
  array [int] of var int: y,
  array [int] of var int: width,
  array [int] of var int: height,
  bool: strict
) =
  if forall (size in array1d(width) ++ array1d(height)) (lb(size) >= 0) then
    microcp_diffn(x, y, width, height, strict)
  else
    forall (i, j in index_set(x) where i < j) (
      exists (a, b in {i, j} where a != b) (
        x[a] + width[a] <= x[b] \/ y[a] + height[a] <= y[b] \/
          not strict /\ (width[a] = 0 \/ height[a] = 0)
      )
    )
  endif;

% Whether a decomposition can afford something for each value between the bounds of x.
test microcp_is_narrow(array [int] of var int: x) =
  if length(x) > 0 /\ forall (v in x) (has_bounds(v)) then
    ub_array(x) - lb_array(x) <= 4 * length(x) + 64
  else
    false
  endif;

% The greatest positive member, or 0.
function var int: microcp_highest(var set of int: s) = max([0] ++ [v * (v in s) | v in ub(s) where v > 0]);

% Whether it can afford something for each variable and each of those values.
test microcp_is_small(array [int] of var int: x) =
  if microcp_is_narrow(x) then length(x) * (ub_array(x) - lb_array(x)) <= 50000 else false endif;

% Whether it can afford something for each pair of this many tasks.
test microcp_has_few_pairs(int: tasks) = tasks <= 50;

% No two boxes overlap, in any number of dimensions. Each is a row of `origin` and of `size`.
predicate microcp_boxes_apart(array [int, int] of var int: origin, array [int, int] of var int: size, bool: strict) =
  let {
    set of int: Box = index_set_1of2(origin);
    set of int: Axis = index_set_2of2(origin);
  } in if card(Axis) = 2 then
    microcp_apart(
      [origin[b, min(Axis)] | b in Box],
      [origin[b, max(Axis)] | b in Box],
      [size[b, min(Axis)] | b in Box],
      [size[b, max(Axis)] | b in Box],
      strict
    )
  else
    forall (i, j in Box where i < j) (
      exists (k in Axis, a, b in {i, j} where a != b) (
        origin[a, k] + size[a, k] <= origin[b, k] \/ not strict /\ size[a, k] = 0
      )
    )
  endif;
