package main

import (
	"fmt"
	"strings"
)

// The tiny code model addresses constants relative to the program counter, so the block runs
// anywhere. Go's runtime owns x28, and some systems x18.
var arm64Flags = strings.Fields("-mcmodel=tiny -ffixed-x18 -ffixed-x28")

func arm64(isa target) (string, footprint) {
	var objects []string
	used := footprint{}
	for _, u := range isa.units() {
		assembly, stackReport := isa.assembly(u, arm64Flags)
		object := isa.object(u, assembly)
		objects = append(objects, object)
		used.add(u.function, object, stackReport, 0)
	}
	return block(isa, objects), used
}

// arm64ReservedBytes keeps the kernel off the bottom of Go's frame, where the return address is.
// The stack pointer must stay a multiple of 16.
const arm64ReservedBytes = 16

func arm64Stubs(_ string, stackBytes int) string {
	return fmt.Sprintf(`// The kernel follows the C convention. Go lends it the top of a frame as its stack.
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
`, stackBytes+arm64ReservedBytes)
}
