% The shortest ruler with n marks whose distances all differ.
include "all_different.mzn";

int: n;
array [1..n] of var 0..n * n: mark;

function var int: distance(int: i, int: j) :: promise_total =
  let {
    var (j - i) * (j - i + 1) div 2..n * n: d;
    constraint d = mark[j] - mark[i];
  } in d;

constraint mark[1] = 0;
constraint forall (j in 2..n) (mark[j] >= j * (j - 1) div 2 /\ mark[j - 1] <= mark[j]);
constraint mark[2] <= distance(n - 1, n);
constraint all_different([distance(i, j) | i, j in 1..n where i < j]) :: domain;

solve :: int_search(mark, input_order, indomain_min) minimize mark[n];
