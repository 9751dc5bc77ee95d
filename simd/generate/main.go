// Command generate compiles the C source in _kernel to Go assembly, so that
// users need no clang. Run it from package simd, as go generate does.
//
// It needs version 19 of clang, lld and the LLVM tools. Another version would
// work, but would not reproduce the committed files.
package main

import (
	"flag"
	"log"
	"os"
	"slices"
	"sync"
)

func main() {
	log.SetFlags(0)
	tests := flag.String("tests", "", "build the C source's own tests into this `folder`, in place of the assembly")
	flag.Parse() // the arguments name the targets; the default is all
	var err error
	if temporary, err = os.MkdirTemp("", "polarfec-generate"); err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(temporary)

	for arch := range triples {
		checkABI(arch)
	}
	var group sync.WaitGroup
	for _, t := range targets {
		switch {
		case flag.NArg() > 0 && !slices.Contains(flag.Args(), t.name):
		case *tests != "":
			group.Go(func() { t.buildTests(*tests) })
		default:
			group.Go(t.generate)
		}
	}
	group.Wait()
}

const preamble = `// Code generated from _kernel by ./generate. DO NOT EDIT.

//go:build !noasm

#include "textflag.h"

`

// architectures says how to write the file of each of Go's.
var architectures = map[string]struct {
	// stubs returns the two functions that Go calls, for a kernel that uses so many bytes of stack.
	stubs func(name string, stackBytes int) string
	// kernel returns a target's own functions in Go's assembly, and what they use.
	kernel func(target) (string, footprint)
}{
	"amd64": {amd64Stubs, amd64},
	"arm":   {armStubs, arm},
	"arm64": {arm64Stubs, arm64},
}

func (t target) generate() {
	arch := architectures[t.arch]
	kernel, used := arch.kernel(t)
	used.checkCode(t.name)
	write(t.file(), preamble+arch.stubs(t.name, used.stackBytes())+kernel)
}

func (t target) file() string { return t.name + "_" + t.arch + ".s" }
