% A round-robin league in which no team plays more than twice in a period. Week n is a dummy.
include "all_different.mzn";
include "global_cardinality.mzn";
include "table.mzn";

int: n;
set of int: Team = 1..n;
set of int: Period = 1..n div 2;
set of int: Week = 1..n - 1;
array [int, 1..3] of int: games = array2d(1..n * (n - 1) div 2, 1..3,
  [[i, j, (i - 1) * n + j - 1][k] | i, j in Team where i < j, k in 1..3]);

array [Period, 1..n, 1..2] of var Team: team;
array [Period, Week] of var 0..n * n: game;

constraint forall (p in Period, w in Week) (
  table([team[p, w, 1], team[p, w, 2], game[p, w]], games)
);
constraint all_different(game) :: domain;
constraint forall (w in 1..n) (all_different(team[.., w, ..]) :: domain);
constraint forall (p in Period) (
  global_cardinality(array1d(team[p, .., ..]), [t | t in Team], [2 | t in Team]) :: domain /\
    team[p, n, 1] < team[p, n, 2]
);

solve :: seq_search([
  int_search(array1d(game), first_fail, indomain_min),
  int_search(array1d(team), first_fail, indomain_min),
]) satisfy;
