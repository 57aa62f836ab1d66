% The global constraints that microcp takes under names of its own. FlatZinc arrays are flat and
% start at 1, so tables come row by row and `first` gives the index of an array's first element.

% x is a row of `rows`.
predicate microcp_table(array [int] of var int: x, array [int] of int: rows);

% load[b] is the weight of the items i with bin[i] = b.
predicate microcp_packing(
  array [int] of var int: load,
  int: first,
  array [int] of var int: bin,
  array [int] of int: weight
);

% Following `next` from any node visits every node.
predicate microcp_circuit(array [int] of var int: next, int: first);

% f[i] = j if and only if g[j] = i.
predicate microcp_inverse(
  array [int] of var int: f,
  int: f_first,
  array [int] of var int: g,
  int: g_first
);

% The automaton accepts x. `next` has a row for each state from 1 and a column for each of the
% symbols, which must be a range; 0 rejects.
predicate microcp_regular(
  array [int] of var int: x,
  set of int: symbols,
  array [int] of int: next,
  int: start,
  set of int: accepting
);
