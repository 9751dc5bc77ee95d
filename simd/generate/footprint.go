package main

import (
	"log"
	"slices"
	"strings"

	"github.com/polarfec/polarfec/internal/plan"
)

// maxCodeBytes bounds a target's machine code, which keeps the library small and quick to generate.
const maxCodeBytes = 600_000

// A footprint has what each of a kernel's functions uses.
type footprint map[string]usage

type usage struct {
	codeBytes  int // with its constants
	frameBytes int // of stack
	callees    []string
}

// add reads a function's size and calls from its object, and its frame from clang's report.
func (f footprint) add(function, object, stackReport string, overhead int) {
	report := strings.Fields(stackReport)
	if len(report) != 3 || report[2] != "static" {
		fail("%s is not one function with a fixed frame: %q", object, report)
	}
	_, sizes, _ := strings.Cut(run("", "llvm-size-19", object), "\n") // below the heading
	callees := run("", "llvm-nm-19", "--undefined-only", "--just-symbol-name", object)
	f[function] = usage{number(strings.Fields(sizes)[0]), number(report[1]) + overhead, strings.Fields(callees)}
}

func (f footprint) checkCode(name string) {
	bytes := 0
	for _, u := range f {
		bytes += u.codeBytes
	}
	log.Printf("%s: %d KB of machine code, %d bytes of stack", name, bytes/1000, f.stackBytes())
	if bytes > maxCodeBytes {
		fail("%s has %d bytes of machine code, but the limit is %d", name, bytes, maxCodeBytes)
	}
}

// deepest returns the most stack that any chain of calls uses, from the last of the callers on.
func (f footprint) deepest(callers ...string) int {
	function := callers[len(callers)-1]
	u, known := f[function]
	if !known || slices.Index(callers, function) < len(callers)-1 {
		fail("the calls %v leave the kernel or go round in a circle", callers)
	}
	below := 0
	for _, callee := range u.callees {
		below = max(below, f.deepest(append(callers, callee)...))
	}
	return u.frameBytes + below
}

// stackBytes returns the stack that a job can use.
func (f footprint) stackBytes() int {
	use := (f.deepest(entry) + 15) &^ 15
	if use > plan.MaxStackBytes {
		fail("the kernel needs %d bytes of stack, but the limit is %d", use, plan.MaxStackBytes)
	}
	return use
}
