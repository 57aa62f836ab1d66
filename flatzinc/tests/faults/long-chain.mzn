include "globals.mzn";
int: n = 20000;
array[1..n] of var 0..10 * n: x;
constraint forall(i in 1..n - 1)(x[i] < x[i + 1]);
solve minimize x[n];
