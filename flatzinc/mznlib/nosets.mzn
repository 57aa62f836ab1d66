% Set variables as a Boolean for each possible member.
%
% The standard file of this name does the same, but it declares `_imp` predicates, with which MiniZinc 2.6
% admits wrong solutions. Here each relation is a formula on members, and is reified whole.

% The compiler calls this on each set that is printed.
predicate mzn_reverse_map_var(var set of int: s) = let { array [int] of var bool: bits = microcp_bits(s) } in true;

function var set of int: microcp_members(array [int] of var bool: bits) :: output_only;
function set of int: microcp_members(array [int] of bool: bits) :: promise_total =
  {v | v in index_set(bits) where bits[v]};

function set of int: microcp_span(set of int: s) = if s = {} then 1..0 else min(s)..max(s) endif;

% The compiler gives equal calls one result, so a set has the same Booleans wherever it stands.
function array [int] of var bool: microcp_bits(var set of int: s) :: promise_total =
  let {
    set of int: Span = microcp_span(ub(s));
  } in if is_fixed(s) then
    array1d(Span, [v in fix(s) | v in Span])
  else
    let {
      array [int] of var bool: bits = array1d(Span, [microcp_bit(s, v) | v in Span]);
      constraint (s = microcp_members(bits)) :: is_reverse_map;
    } in bits
  endif;

function var bool: microcp_bit(var set of int: s, int: v) :: promise_total =
  if v in ub(s) then let { var bool: bit } in bit else false endif;

% Whether `s` has each of the values, in order.
function array [int] of var bool: microcp_has(var set of int: s, set of int: values) :: promise_total =
  let {
    array [int] of var bool: bits = microcp_bits(s);
  } in [if v in index_set(bits) then bits[v] else false endif | v in values];

% The standard file's names for the Booleans, which models use in their search annotations.
function array [int] of var bool: set2bools(var set of int: s) :: promise_total = microcp_bits(s);
function array [int] of bool: set2bools(set of int: s) :: promise_total = set2bools(s, s);
function array [int] of var bool: set2bools(var set of int: s, set of int: U) :: promise_total =
  array1d(microcp_span(U), [set2bools_bit(s, v) /\ v in U | v in microcp_span(U)]);
function array [int] of bool: set2bools(set of int: s, set of int: U) :: promise_total =
  array1d(microcp_span(U), [v in s | v in microcp_span(U)]);
function var bool: set2bools_bit(var set of int: s, int: v) :: promise_total = microcp_is_member(v, s);
function array [int] of var bool: setarray2bools(array [int] of var set of int: sets) =
  [bit | s in sets, bit in microcp_bits(s)];
function var set of int: reverse_map_ab2si(array [int] of var bool: bits) :: output_only;
function set of int: reverse_map_ab2si(array [int] of bool: bits) :: promise_total = microcp_members(bits);

predicate microcp_is_member(var int: x, var set of int: s) =
  let {
    array [int] of var bool: bits = microcp_bits(s);
  } in if is_fixed(x) then
    if fix(x) in index_set(bits) then bits[fix(x)] else false endif
  elseif length(bits) = 0 then
    false
  else
    bits[x]
  endif;

predicate microcp_is_subset(var set of int: s, var set of int: t) =
  let {
    set of int: U = ub(s);
    array [int] of var bool: a = microcp_has(s, U);
    array [int] of var bool: c = microcp_has(t, U);
  } in forall (k in 1..card(U)) (a[k] -> c[k]);

predicate microcp_is_same(var set of int: s, var set of int: t) =
  let {
    set of int: U = ub(s) union ub(t);
    array [int] of var bool: a = microcp_has(s, U);
    array [int] of var bool: c = microcp_has(t, U);
  } in forall (k in 1..card(U)) (a[k] = c[k]);

% Sets compare as the lists of their members. At the first value that only one has, that one is the
% less if the other goes on, and otherwise the greater.
function var bool: microcp_is_before(var set of int: s, var set of int: t, bool: if_same) :: promise_total =
  let {
    set of int: U = ub(s) union ub(t);
    int: n = card(U);
    array [int] of var bool: a = microcp_has(s, U);
    array [int] of var bool: c = microcp_has(t, U);
    array [1..n + 1] of var bool: s_goes_on;
    array [1..n + 1] of var bool: t_goes_on;
    array [1..n + 1] of var bool: before;
    constraint not s_goes_on[n + 1] /\ not t_goes_on[n + 1] /\ before[n + 1] = if_same;
    constraint forall (k in 1..n) (
      s_goes_on[k] = (a[k] \/ s_goes_on[k + 1]) /\
        t_goes_on[k] = (c[k] \/ t_goes_on[k + 1]) /\
        before[k] = (a[k] = c[k] /\ before[k + 1] \/
          a[k] /\ not c[k] /\ t_goes_on[k + 1] \/
          c[k] /\ not s_goes_on[k])
    );
  } in before[1];

predicate set_in(int: x, var set of int: s) = microcp_is_member(x, s);
predicate set_in(var int: x, var set of int: s) = microcp_is_member(x, s);
% MiniZinc 2.10 picks an overload again once `x` is fixed, and must then find one with no body.
predicate set_in_reif(int: x, set of int: s, var bool: b);
predicate set_in_reif(int: x, var set of int: s, var bool: b) = b <-> microcp_is_member(x, s);
predicate set_in_reif(var int: x, var set of int: s, var bool: b) = b <-> microcp_is_member(x, s);

% The compiler narrows the two sets by their bounds when it meets `subset`.
predicate set_eq(var set of int: s, var set of int: t) :: promise_total =
  let {
    constraint if has_ub_set(t) then s subset ub(t) else true endif;
    constraint t subset ub(s);
  } in microcp_is_same(s, t);
predicate set_eq_reif(var set of int: s, var set of int: t, var bool: b) = b <-> microcp_is_same(s, t);
predicate set_ne(var set of int: s, var set of int: t) = not microcp_is_same(s, t);
predicate set_ne_reif(var set of int: s, var set of int: t, var bool: b) = b <-> not microcp_is_same(s, t);
predicate set_subset(var set of int: s, var set of int: t) = microcp_is_subset(s, t);
predicate set_subset_reif(var set of int: s, var set of int: t, var bool: b) = b <-> microcp_is_subset(s, t);
predicate set_superset(var set of int: s, var set of int: t) = microcp_is_subset(t, s);
predicate set_superset_reif(var set of int: s, var set of int: t, var bool: b) = b <-> microcp_is_subset(t, s);
predicate set_le(var set of int: s, var set of int: t) = microcp_is_before(s, t, true);
predicate set_le_reif(var set of int: s, var set of int: t, var bool: b) = b <-> microcp_is_before(s, t, true);
predicate set_lt(var set of int: s, var set of int: t) = microcp_is_before(s, t, false);
predicate set_lt_reif(var set of int: s, var set of int: t, var bool: b) = b <-> microcp_is_before(s, t, false);

predicate set_card(var set of int: s, var int: n) = bool_lin_eq([1 | v in ub(s)], microcp_has(s, ub(s)), n);

% The members of a result are tied by builtins. MiniZinc 2.10 can drop an equation between a Boolean and a
% formula, if it fixes the Boolean later.
function var set of int: microcp_combine(var set of int: s, string: how, var set of int: t, set of int: U)
  :: promise_total =
  if U = {} then
    {}
  else
    let {
      var set of U: result;
      array [int] of var bool: a = microcp_has(s, U);
      array [int] of var bool: c = microcp_has(t, U);
      array [int] of var bool: r = microcp_has(result, U);
      constraint forall (k in 1..card(U)) (
        if how = "union" then
          bool_or(a[k], c[k], r[k])
        elseif how = "intersect" then
          bool_and(a[k], c[k], r[k])
        elseif how = "diff" then
          bool_lt_reif(c[k], a[k], r[k])
        else
          bool_xor(a[k], c[k], r[k])
        endif
      );
    } in result
  endif;

function var set of int: set_union(var set of int: s, var set of int: t) :: promise_total =
  microcp_combine(s, "union", t, ub(s) union ub(t));
function var set of int: set_intersect(var set of int: s, var set of int: t) :: promise_total =
  microcp_combine(s, "intersect", t, ub(s) intersect ub(t));
function var set of int: set_diff(var set of int: s, var set of int: t) :: promise_total =
  microcp_combine(s, "diff", t, ub(s) diff lb(t));
function var set of int: set_symdiff(var set of int: s, var set of int: t) :: promise_total =
  microcp_combine(s, "symdiff", t, ub(s) union ub(t));

predicate array_var_set_element(var int: i, array [int] of var set of int: sets, var set of int: s)
  :: promise_total =
  let {
    constraint i in index_set(sets);
    constraint s subset array_union([ub(t) | t in sets]);
  } in forall (v in array_union([ub(t) | t in sets]) union ub(s)) (
    microcp_is_member(v, s) = arrayXd(sets, [microcp_is_member(v, t) | t in sets])[i]
  );

predicate array_set_element(var int: i, array [int] of set of int: sets, var set of int: s) :: promise_total =
  let {
    constraint i in index_set(sets);
    constraint s subset array_union(sets);
  } in forall (v in array_union(sets) union ub(s)) (
    microcp_is_member(v, s) = (i in {k | k in index_set(sets) where v in sets[k]})
  );

% Including the least value first is trying true first.
function ann: set_search(array [int] of var set of $$E: sets, ann: select, ann: choice, ann: explore) =
  let {
    ann: truth =
      if choice = indomain_min then indomain_max elseif choice = indomain_max then indomain_min else choice endif;
  } in seq_search([bool_search(microcp_bits(s), select, truth, explore) | s in sets]);

function ann: warm_start(array [int] of var set of int: sets, array [int] of set of int: values) =
  warm_start_array([
    let {
      var set of int: s = array1d(sets)[k];
    } in warm_start(microcp_has(s, ub(s)), [v in array1d(values)[k] | v in ub(s)])
  | k in 1..min(length(sets), length(values))]);
