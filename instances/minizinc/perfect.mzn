% The perfect square: tile a square with smaller ones. The benchmark asks for all solutions.
int: size;
array [int] of int: side;
set of int: Square = index_set(side);

array [Square] of var 1..size: x;
array [Square] of var 1..size: y;

predicate fills_each_line(array [Square] of var int: z) =
  forall (i in Square) (z[i] <= size + 1 - side[i]) /\
    forall (k in 1..size) (
      sum (i in Square) (side[i] * (z[i] <= k /\ z[i] >= k - side[i] + 1)) = size
    );

constraint forall (i, j in Square where i < j) (
  x[i] + side[i] <= x[j] \/ x[j] + side[j] <= x[i] \/
    y[i] + side[i] <= y[j] \/ y[j] + side[j] <= y[i]
);
constraint fills_each_line(x) /\ fills_each_line(y);

solve :: seq_search([int_search(x, smallest, indomain_min), int_search(y, smallest, indomain_min)])
  satisfy;
