include "microcp.mzn";

% The standard decomposition has a free variable, and so cannot be reified.
predicate fzn_bin_packing_load_opt(
  array [int] of var int: load,
  array [int] of var opt int: bin,
  array [int] of int: weight
) =
  forall (b in bin) (absent(b) \/ deopt(b) in index_set(load)) /\
    if length(load) = 0 then true else array1d(load) = microcp_loads(index_set(load), bin, weight) endif;

% The weight in each of the bins. An item that is in none of them goes in an extra one.
function array [int] of var int: microcp_loads(
  set of int: Bin,
  array [int] of var opt int: bin,
  array [int] of int: weight
) :: promise_total =
  let {
    int: extra = max(Bin) + 1;
    array [min(Bin)..extra] of var 0..sum(weight): load;
    constraint microcp_packing(
      load,
      min(Bin),
      [if occurs(b) /\ deopt(b) in Bin then deopt(b) else extra endif | b in bin],
      weight
    );
  } in [load[b] | b in Bin];
