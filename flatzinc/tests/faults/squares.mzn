include "globals.mzn";
var int: x; var int: y;
constraint x * x = y * y + 7;
solve satisfy;
