package main

import (
	"encoding/binary"
	"slices"
	"strings"
)

var arm64Flags = strings.Fields("--target=aarch64-linux-gnu -mcmodel=tiny -ffixed-x18 -ffixed-x28 -c")

// arm64 links the kernel as one block and writes it as words, since c2goasm knows
// only amd64. The tiny code model addresses constants relative to the program
// counter, so the block runs anywhere. Go's runtime owns x28, and some systems x18.
func arm64(isa target) string {
	write(isa.scratch("script"), "SECTIONS { .text 0 : { *(.text*) *(.rodata*) } }")
	link := []string{"-T", isa.scratch("script"), "-e", entry, "--oformat", "binary", "-o", isa.scratch("block")}
	calls := callGraph{}
	for _, u := range isa.units() {
		object := isa.scratch(u.function + ".o")
		isa.compile(u, object, slices.Concat(kernelFlags, arm64Flags)...)
		link = append(link, object)
		calls.add(u.function, object, 0)
	}
	run("", "ld.lld-19", link...)

	var t text
	t.line(`// The kernel follows the C convention. Go lends it the top of a frame as its stack.
TEXT ·runNEON(SB), 0, $%[1]d-8
	MOVD job+0(FP), R0
	MOVD RSP, R19
	ADD $%[1]d, R19, R4
	MOVD R4, RSP
	CALL run_job<>(SB)
	MOVD R19, RSP
	RET

TEXT ·entryNEON(SB), NOSPLIT, $0-8
	MOVD $run_job<>(SB), R0
	MOVD R0, ret+0(FP)
	RET

TEXT run_job<>(SB), NOSPLIT|NOFRAME, $0`, calls.stackBytes())
	block := []byte(read(isa.scratch("block")))
	block = append(block, make([]byte, -len(block)&15)...)
	for ; len(block) > 0; block = block[16:] {
		word := func(i int) uint32 { return binary.LittleEndian.Uint32(block[4*i:]) }
		t.line("\tWORD $0x%08x; WORD $0x%08x; WORD $0x%08x; WORD $0x%08x", word(0), word(1), word(2), word(3))
	}
	return t.String()
}
