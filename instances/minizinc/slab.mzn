% Steel mill slab design: pack orders into slabs, two colours to a slab, with the least waste.
include "bin_packing_load.mzn";

set of int: capacities;
array [int] of int: weight;
array [int] of int: colour;

set of int: Order = index_set(weight);
set of int: Slab = Order;
set of int: Load = 0..max(capacities);
array [Load] of int: loss =
  array1d(Load, [min (c in capacities union {0} where c >= l) (c) - l | l in Load]);

array [Order] of var Slab: slab;
array [Slab] of var Load: load;

constraint bin_packing_load(load, slab, weight);
constraint forall (s in Slab) (
  sum (c in array2set(colour)) (exists (o in Order where colour[o] = c) (slab[o] = s)) <= 2
);

% The benchmark's search tries only one empty slab for each order, which no standard annotation
% can say. This one tries them all.
solve :: int_search(slab, first_fail, indomain_min) minimize sum (s in Slab) (loss[load[s]]);
