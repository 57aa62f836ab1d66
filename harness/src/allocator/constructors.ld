/* mimalloc and jemalloc each set up a heap when the program is loaded, which would cost time and
   memory to runs that use neither. jemalloc also does so on its first call, and constructors.rs does
   it for mimalloc. */
SECTIONS {
  .mimalloc_constructors : ALIGN(8) {
    HIDDEN(mimalloc_constructors_start = .);
    KEEP(*liblibmimalloc_sys-*.rlib:*(.init_array*))
    HIDDEN(mimalloc_constructors_end = .);
  }
  /DISCARD/ : {
    *liblibmimalloc_sys-*.rlib:*(.fini_array*)
    *libtikv_jemalloc_sys-*.rlib:*(.init_array*)
  }
} INSERT AFTER .init_array;
