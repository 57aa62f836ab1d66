include "fzn_bin_packing_capa.mzn";

predicate fzn_bin_packing(int: c, array [int] of var int: bin, array [int] of int: w) =
  if length(bin) = 0 then
    true
  else
    let {
      set of int: Bin = lb_array(bin)..ub_array(bin);
    } in fzn_bin_packing_capa(array1d(Bin, [c | b in Bin]), bin, w)
  endif;
