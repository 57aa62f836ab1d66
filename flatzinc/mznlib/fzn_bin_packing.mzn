include "fzn_bin_packing_capa.mzn";
include "fzn_cumulative.mzn";

% With far more bins than items, a load for each bin would swamp the model. Each item is then a task
% that takes one unit of time.
predicate fzn_bin_packing(int: capacity, array [int] of var int: bin, array [int] of int: weight) =
  if microcp_is_narrow(bin) then
    let {
      set of int: Bin = lb_array(bin)..ub_array(bin);
    } in fzn_bin_packing_capa(array1d(Bin, [capacity | b in Bin]), bin, weight)
  else
    fzn_cumulative(array1d(bin), [1 | b in bin], array1d(weight), capacity)
  endif;
