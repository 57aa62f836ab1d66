predicate float_in(var float: x, float: least, float: most) = least <= x /\ x <= most;

% A float whose domain is a few points is then known to be discrete.
predicate float_dom(var float: x, array [int] of float: ends);
