include "globals.mzn";
% The first solution, x = 1, must not be called optimal.
var 1..3: x;
solve :: int_search([x], input_order, indomain_min) maximize x;
