include "globals.mzn";
int: n = 9;
array[1..n] of var 0..500: s;
constraint forall(i, j in 1..n where i < j)(s[i] + 3 <= s[j] \/ s[j] + 3 <= s[i]);
constraint sum(i in 1..n)((s[i] < s[i mod n + 1]) + (s[(i + 1) mod n + 1] < s[i])) >= 14;
solve satisfy;
