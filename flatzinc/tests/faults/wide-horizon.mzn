include "globals.mzn";
int: n = 7;
array[1..n] of var 0..1000000000: s; array[1..n] of var 1..9: d;
constraint forall(i, j in 1..n where i < j)(s[i] + d[i] <= s[j] \/ s[j] + d[j] <= s[i]);
solve maximize sum(i in 1..n)((s[i] + d[i] <= s[i mod n + 1]) + (s[(i + 1) mod n + 1] + d[i] <= s[i]));
