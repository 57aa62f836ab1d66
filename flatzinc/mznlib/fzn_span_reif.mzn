% The standard decomposition is false when every task is absent.
predicate fzn_span_reif(
  var opt int: span_start,
  var int: span_duration,
  array [int] of var opt int: start,
  array [int] of var int: duration,
  var bool: b
) =
  let {
    set of int: Task = index_set(start);
    var int: first = deopt(span_start);
    var int: last = first + span_duration;
    array [Task] of var int: from = array1d(Task, [deopt(s) | s in start]);
  } in b <-> absent(span_start) /\ span_duration = 0 /\ forall (s in start) (absent(s)) \/
    occurs(span_start) /\
      forall (i in Task) (absent(start[i]) \/ first <= from[i] /\ from[i] + duration[i] <= last) /\
      exists (i in Task) (occurs(start[i]) /\ from[i] = first) /\
      exists (i in Task) (occurs(start[i]) /\ from[i] + duration[i] = last);
