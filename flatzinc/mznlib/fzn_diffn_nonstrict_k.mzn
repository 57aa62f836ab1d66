include "microcp.mzn";

predicate fzn_diffn_nonstrict_k(array [int, int] of var int: box_posn, array [int, int] of var int: box_size) =
  microcp_boxes_apart(box_posn, box_size, false);
