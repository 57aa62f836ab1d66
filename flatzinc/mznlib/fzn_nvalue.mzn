include "microcp.mzn";

% On few values, a Boolean for each prunes more than the propagator does.
predicate fzn_nvalue(var int: n, array [int] of var int: xs) =
  if microcp_is_small(xs) then
    n = sum (value in dom_array(xs)) (exists (v in xs) (v = value))
  else
    microcp_nvalue(n, xs)
  endif;
