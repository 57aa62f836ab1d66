% A chain of strict inequalities that propagation alone solves.
int: n;
array [0..n] of var 0..n: x;

constraint forall (k in 0..n - 1) (x[k] < x[k + 1]);

solve :: int_search(x, input_order, indomain_min) satisfy;
