% The progressive party: guest crews visit a new host in each period, and meet at most once.
include "all_different.mzn";
include "bin_packing_capa.mzn";

int: periods;
array [int] of int: capacity;
array [int] of int: crew;
set of int: hosts;

array [int] of int: room = [capacity[b] - crew[b] | b in hosts];
array [int] of int: size = [crew[b] | b in index_set(crew) diff hosts];
set of int: Host = index_set(room);
set of int: Guest = index_set(size);
set of int: Period = 1..periods;

array [Period, Guest] of var Host: boat;

constraint forall (g in Guest) (all_different(boat[.., g]) :: domain);
constraint forall (g, h in Guest where g < h) (sum (p in Period) (boat[p, g] = boat[p, h]) <= 1);
constraint forall (p in Period) (bin_packing_capa(room, boat[p, ..], size));

solve :: int_search(array1d(boat), input_order, indomain_min) satisfy;
