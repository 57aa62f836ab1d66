% Set variables become arrays of Booleans.
include "nosets.mzn";

% No `_imp` builtin is declared. With them, MiniZinc 2.6 reuses a half-reified expression where the whole
% is needed, which admits wrong solutions. The solver finds the half-reifications itself.

% The position of the first condition that holds. The last, which is the `else`, always does.
function var int: microcp_branch(array [int] of var bool: c) :: promise_total =
  let {
    int: n = length(c);
  } in n - max([0] ++ [(n - k) * array1d(c)[k] | k in 1..n - 1]);
