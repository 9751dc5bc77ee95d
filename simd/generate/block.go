package main

import (
	"fmt"
	"slices"
	"strings"
)

const eightWords = "#define W(a,b,c,d,e,f,g,h) WORD $a; WORD $b; WORD $c; WORD $d; WORD $e; WORD $f; WORD $g; WORD $h"

// block links objects as one piece of code and constants, and returns it as a function made of
// words, since c2goasm knows only amd64. The first object has the entry.
//
// Go knows nothing of the frames inside. TOPFRAME keeps its profiler from walking them.
func block(isa target, objects []string) string {
	link := func(address int) []byte {
		write(isa.scratch("script"), fmt.Sprintf("SECTIONS { .text %d : { *(.text*) *(.rodata*) } /DISCARD/ : { *(.ARM.exidx*) } }", address))
		run("", "ld.lld-19", append(objects, "-T", isa.scratch("script"), "-e", entry, "--oformat", "binary", "-o", isa.scratch("block"))...)
		return []byte(read(isa.scratch("block")))
	}
	code := link(0)
	if !slices.Equal(code, link(0x10040)) {
		fail("%s: the code depends on its address", isa.name)
	}

	var t text
	t.line("\n%s\n", eightWords)
	t.line("TEXT %s<>(SB), NOSPLIT|NOFRAME|TOPFRAME, $0", entry)
	for line := range slices.Chunk(append(code, make([]byte, -len(code)&31)...), 32) {
		t.line("W(%s)", strings.Join(literals(line, 4), ","))
	}
	return t.String()
}
