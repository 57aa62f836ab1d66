include "fzn_global_cardinality_low_up.mzn";
include "microcp.mzn";

% On few values, a count for each makes it domain consistent.
predicate fzn_alldifferent_except(array [int] of var int: xs, set of int: except) =
  if microcp_is_small(xs) then
    let {
      array [int] of int: cover = [value | value in dom_array(xs) diff except];
    } in fzn_global_cardinality_low_up(xs, cover, [0 | c in cover], [1 | c in cover])
  elseif card(except) <= 1024 then
    microcp_all_different_except(xs, [value | value in except])
  else
    let {
      int: spare = min(except);
    } in microcp_all_different_except([if v in except then spare else v endif | v in xs], [spare])
  endif;
