include "globals.mzn";
int: n = 3000;
array[1..n] of var -1..0: z; array[1..n] of var 0..4 * n: x;
constraint sum(z) + n <= x[1] /\ forall(i in 1..n - 1)(x[i] < x[i + 1]);
solve satisfy;
