% The multi-dimensional 0/1 knapsack, in its linear form. As knapsack.mzn it would hide a library file.
array [int] of int: profit;
array [int] of int: capacity;
set of int: Item = index_set(profit);
set of int: Row = index_set(capacity);
array [Row, Item] of int: weight;

array [Item] of var 0..1: take;

constraint forall (r in Row) (sum (i in Item) (weight[r, i] * take[i]) <= capacity[r]);

solve :: int_search(take, input_order, indomain_min) maximize sum (i in Item) (profit[i] * take[i]);
