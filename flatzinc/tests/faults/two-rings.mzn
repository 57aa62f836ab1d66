include "globals.mzn";
int: h = 400;
array[0..2 * h - 1] of var 0..2 * h - 1: x;
constraint forall(i in index_set(x))(
  let { int: base = i div h * h } in x[i] in {base + (i + 1) mod h, base + (i + h - 1) mod h} union ({i} diff {0}));
constraint subcircuit(x);
solve satisfy;
