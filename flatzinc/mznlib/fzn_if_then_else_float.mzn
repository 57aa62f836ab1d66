% An element ties y to the branches. The standard decomposition makes it look continuous.
predicate fzn_if_then_else_float(array [int] of var bool: c, array [int] of float: x, var float: y) =
  y = array1d(x)[microcp_branch(c)];
