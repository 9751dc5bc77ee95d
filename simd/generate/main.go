// Command generate compiles the C source in _kernel to Go assembly, so that
// users need no clang. Run it from package simd, as go generate does.
//
// It needs version 19 of clang, lld and the LLVM tools. Another version would
// work, but would not reproduce the committed files.
package main

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// A unit is one run of the compiler, which yields one function.
type unit struct {
	depth            int // it calls only functions of greater depth
	function, source string
	flags            []string
}

var units = []unit{
	{0, "run_job", "entry.c", nil},
	{1, "encode", "encode.c", nil},
	{1, "decode", "decode.c", nil},
	{1, "decode_batch", "batch.c", nil},
	{1, "read_out", "readout.c", nil},
	{2, "load", "load.c", nil},
	{2, "choose", "choose.c", nil},
	{3, "sc_single", "sc_single.c", nil},
	{3, "sc_batch", "sc_batch.c", nil},
	{3, "list8", "list.c", []string{"-DLANES=8"}},
	{3, "list16", "list.c", []string{"-DLANES=16"}},
	{3, "list32", "list.c", []string{"-DLANES=32"}},
}

// The source unrolls and vectorises itself, and must not call a C library.
var commonFlags = strings.Fields(`-std=gnu17 -O2 -Wall -Wextra -Werror -Wno-psabi -ffreestanding -fno-builtin
	-fvisibility=hidden -fno-strict-aliasing -ffp-contract=off -fno-unroll-loops -fno-vectorize
	-fno-slp-vectorize -fno-jump-tables -fno-stack-protector -fno-asynchronous-unwind-tables -fstack-usage`)

func main() {
	log.SetFlags(0)
	var err error
	if temporary, err = os.MkdirTemp("", "polarfec-generate"); err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(temporary)

	checkLayout()
	const scalar = " -mbmi -mbmi2 -mlzcnt -mpclmul -mpopcnt"
	kernels := map[string]func() string{
		"avx2_amd64.s":   func() string { return amd64("AVX2", "-mavx2"+scalar) },
		"avx512_amd64.s": func() string { return amd64("AVX512", "-mavx512bw -mavx512dq -mavx512vl"+scalar) },
		"neon_arm64.s":   arm64,
	}
	for file, generate := range kernels {
		if len(os.Args) == 1 || slices.Contains(os.Args[1:], file) {
			write(file, "// Code generated from _kernel by ./generate. DO NOT EDIT.\n\n//go:build !noasm\n\n#include \"textflag.h\"\n\n"+generate())
		}
	}
}

var temporary string

func scratch(name string) string { return filepath.Join(temporary, name) }

func fail(format string, args ...any) {
	os.RemoveAll(temporary)
	log.Fatalf("generate: "+format, args...)
}

// run returns a tool's output. The time limit is for c2goasm, whose search for labels has no bound.
func run(input, tool string, args ...string) string {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	defer cancel()
	var problems bytes.Buffer
	command := exec.CommandContext(ctx, tool, args...)
	command.Stdin, command.Stderr = strings.NewReader(input), &problems
	output, err := command.Output()
	if err != nil {
		fail("%s: %v\n%s", tool, err, &problems)
	}
	return string(output)
}

func compile(u unit, output string, flags ...string) {
	run("", "clang-19", slices.Concat(commonFlags, flags, u.flags, []string{filepath.Join("_kernel", u.source), "-o", output})...)
}

func read(file string) string {
	data, err := os.ReadFile(file)
	if err != nil {
		fail("%v", err)
	}
	return string(data)
}

func write(file, text string) {
	if err := os.WriteFile(file, []byte(text), 0o644); err != nil {
		fail("%v", err)
	}
}

// A text collects lines of assembly.
type text struct{ strings.Builder }

func (t *text) line(format string, args ...any) { fmt.Fprintf(t, format+"\n", args...) }
