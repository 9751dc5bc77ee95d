package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/polarfec/polarfec/internal/portable"
)

// A target is an instruction set. Its header in _kernel/isa has its name.
type target struct {
	name, arch  string
	vectorBytes int
	features    string
}

const (
	scalarX86    = " -mbmi -mbmi2 -mlzcnt -mpclmul -mpopcnt"
	avx2Features = "-mavx2" + scalarX86
)

// With only 16 vector registers, constants that are hoisted out of the tree's loop push its LLRs
// onto the stack. That costs short lists 3 to 5 %.
const fewRegisters = " -mllvm -disable-machine-licm"

var targets = []target{
	{"sse4", "amd64", 16, "-msse4.1" + fewRegisters},
	{"avx2", "amd64", 32, avx2Features + fewRegisters},
	{"avx512", "amd64", 64, "-mavx512bw -mavx512dq -mavx512vl" + scalarX86},
	{"armv7", "arm", 16, "-marm -mfpu=neon"},
	{"neon", "arm64", 16, ""},
}

// triples has clang's name for each of Go's architectures.
var triples = map[string]string{"amd64": "x86_64-linux-gnu", "arm": "armv7a-linux-gnueabihf", "arm64": "aarch64-linux-gnu"}

// A unit is one run of the compiler, which yields one function.
type unit struct {
	function, source string
	flags            []string
}

const entry = "run_job"

// units returns the entry, the parts that every algorithm shares, and the algorithms that the target has.
func (t target) units() []unit {
	units := []unit{{entry, "entry.c", nil}}
	for _, function := range []string{"encode", "decode", "read_out", "decisions", "soften", "load", "coset"} {
		units = append(units, unit{function, function + ".c", nil})
	}
	for _, a := range portable.Algorithms {
		if t.has(a) {
			units = append(units, unit{a.Name, a.Source, t.shapeOf(a)})
		}
	}
	return units
}

func (t target) lanes() int { return t.vectorBytes / 2 }

func (t target) has(a portable.Algorithm) bool { return a.Source != "" && a.Frames(t.lanes()) > 0 }

// shapeOf returns the definitions that rows.h wants.
func (t target) shapeOf(a portable.Algorithm) []string {
	paths := a.Paths
	if paths == 0 {
		paths = t.lanes()
	}
	return strings.Fields(fmt.Sprintf("-DALGORITHM=%s -DPATHS=%d -DFRAMES=%d -DSOFT=%t",
		a.Name, paths, a.Frames(t.lanes()), a.Method == portable.SoftList))
}

// definitions returns those that vector.h and kernel.h want.
func (t target) definitions() []string {
	each := "-DEACH_ALGORITHM(X)="
	for number, a := range portable.Algorithms {
		if t.has(a) {
			each += fmt.Sprintf(" X(%d, %s)", number, a.Name)
		}
	}
	return []string{each, fmt.Sprintf(`-DISA_HEADER="isa/%s.h"`, t.name), fmt.Sprint("-DVECTOR_BYTES=", t.vectorBytes)}
}

// scratch returns the path of a temporary file of the target's own.
func (t target) scratch(name string) string { return filepath.Join(temporary, t.name+"_"+name) }
