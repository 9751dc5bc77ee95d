package main

import (
	"fmt"
	"regexp"
	"strings"
)

// Go's signal handler finds the goroutine in r10, so the kernel may never change that. Clang can
// spare only r9, and so the two change places afterwards. That keeps every list of registers in
// order, and with r11 as the frame pointer neither is one of a pair.
var armFlags = strings.Fields("-fPIE -ffixed-r9 -fno-omit-frame-pointer")

var (
	r9  = regexp.MustCompile(`\br9\b`)
	r10 = regexp.MustCompile(`\br10\b`)
	// A load or a store faults if its address has less alignment than it claims, and Go aligns
	// to only 4 bytes both the block, with its constants, and 64-bit values.
	alignmentClaim = regexp.MustCompile(`:(64|128|256)\]`)
)

// realignBytes is what aligning the stack for vectors can add to clang's frame.
const realignBytes = 16

func arm(isa target) (string, footprint) {
	var objects []string
	used := footprint{}
	for _, u := range isa.units() {
		assembly, stackReport := isa.assembly(u, armFlags)
		if r9.MatchString(assembly) {
			fail("%s: clang did not spare r9", u.function)
		}
		object := isa.object(u, alignmentClaim.ReplaceAllString(r10.ReplaceAllString(assembly, "r9"), "]"))
		objects = append(objects, object)
		used.add(u.function, object, stackReport, realignBytes)
	}
	return block(isa, objects), used
}

// armReservedBytes keeps the kernel off the bottom of Go's frame, where the return address is, even
// after the top has been rounded down.
const armReservedBytes = 8

func armStubs(_ string, stackBytes int) string {
	return fmt.Sprintf(`// The kernel follows the C convention. Go lends it the top of a frame as its stack, aligned to 8 bytes.
TEXT ·runNEON(SB), 0, $%[1]d-4
	MOVW job+0(FP), R0
	MOVW R13, R4
	ADD $%[1]d, R4, R1
	BIC $7, R1, R13
	CALL run_job<>(SB)
	MOVW R4, R13
	RET

TEXT ·entryNEON(SB), NOSPLIT, $0-4
	MOVW $run_job<>(SB), R0
	MOVW R0, ret+0(FP)
	RET
`, stackBytes+armReservedBytes)
}
