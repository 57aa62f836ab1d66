/* mimalloc and jemalloc each set up a heap when the program is loaded, at a cost to runs that use
   neither. Without these constructors, each starts when it is chosen. */
SECTIONS {
  /DISCARD/ : {
    *mimalloc_sys-*.rlib:*(.init_array* .fini_array*)
    *jemalloc_sys-*.rlib:*(.init_array*)
  }
} INSERT AFTER .init_array;
