include "fzn_disjunctive_opt.mzn";
include "fzn_disjunctive_strict.mzn";
include "fzn_disjunctive_strict_opt_decomp.mzn";

predicate fzn_disjunctive_strict_opt(array [int] of var opt int: start, array [int] of var int: duration) =
  if microcp_has_few_pairs(length(start)) then
    fzn_disjunctive_strict_opt_decomp(start, duration)
  elseif forall (d in duration) (lb(d) > 0) then
    fzn_disjunctive_opt(start, duration)
  else
    % An absent task takes no time, at the first start of all, which is inside no other.
    let {
      var int: first = min([deopt(s) | s in start]);
    } in forall (d in duration) (d >= 0) /\
      fzn_disjunctive_strict(
        [if occurs(s) then deopt(s) else first endif | s in start],
        [occurs(start[i]) * duration[i] | i in index_set(start)]
      )
  endif;
