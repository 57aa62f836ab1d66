include "fzn_cumulative.mzn";
include "microcp.mzn";

% On few tasks, a Boolean for the order of each pair prunes more than time-tabling does.
predicate fzn_disjunctive_opt(array [int] of var opt int: start, array [int] of var int: duration) =
  if microcp_has_few_pairs(length(start)) then
    forall (i, j in index_set(start) where i < j) (
      exists (a, b in {i, j} where a != b) (
        absent(start[a]) \/ duration[a] = 0 \/ deopt(start[a]) + duration[a] <= deopt(start[b])
      )
    )
  else
    fzn_cumulative([deopt(s) | s in start], array1d(duration), [bool2int(occurs(s)) | s in start], 1)
  endif;
