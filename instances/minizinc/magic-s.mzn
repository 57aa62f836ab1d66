% Magic series: x[i] counts the occurrences of i in x. The benchmark asks for all solutions.
int: n;
set of int: Value = 0..n - 1;
array [Value] of var Value: x;

constraint forall (i in Value) (sum (j in Value) (x[j] = i) = x[i]);

solve :: int_search(x, input_order, indomain_min) satisfy;
