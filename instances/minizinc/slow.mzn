% Slow convergence: a quadratic number of inequalities.
int: n;
array [0..n] of var 0..10 * n: y;
array [0..n] of var 0..10 * n: x;

constraint forall (i in 2..n) (y[i - 1] <= y[i]);
constraint forall (i in 1..n) (y[0] - y[i] <= n - i + 1);
constraint y[n] <= x[0];
constraint forall (i, j in 1..n where i < j) (x[i] <= x[j]);
constraint y[0] >= n;

solve :: int_search(array1d(y) ++ array1d(x), input_order, indomain_min) satisfy;
