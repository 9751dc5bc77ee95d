/* Moves the Go runtime's constructor out of the list that musl runs, for musl.c to call. */
SECTIONS {
    .data.rel.ro.go_constructor : { go_constructor = .; KEEP(*go.o(.init_array)) }
} INSERT AFTER .data;
