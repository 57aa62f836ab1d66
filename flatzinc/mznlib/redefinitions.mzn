% Set variables become arrays of Booleans.
include "nosets.mzn";

% No `_imp` builtin is declared. With them, MiniZinc 2.6 reuses a half-reified expression where the whole
% is needed, which admits wrong solutions. The solver finds the half-reifications itself.
