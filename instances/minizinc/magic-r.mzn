% Magic series with two redundant constraints, labelled from the largest value.
int: n;
set of int: Value = 0..n - 1;
array [Value] of var Value: x;

constraint forall (i in Value) (sum (j in Value) (x[j] = i) = x[i]);
constraint sum (i in Value) (i * x[i]) = n;
constraint sum (i in Value) ((i - 1) * x[i]) = 0;

solve :: int_search(x, input_order, indomain_max) satisfy;
