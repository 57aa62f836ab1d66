include "globals.mzn";
var 0..100000: x; var 0..100000: y; var 0..100000: d; var 0..100000: e;
constraint x + d <= y /\ (y + d < x \/ y + e < x);
solve satisfy;
