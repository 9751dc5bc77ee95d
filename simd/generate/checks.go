package main

import (
	"reflect"
	"regexp"
	"strconv"
	"strings"

	"github.com/polarfec/polarfec/internal/plan"
)

var wordStart = regexp.MustCompile(`([a-z])([A-Z])|([A-Z8])([A-Z][a-z])`)

// checkLayout has the compiler confirm that abi.h and package plan agree on every field.
func checkLayout() {
	var c text
	c.line("#include <stddef.h>\n#include \"abi.h\"")
	for _, value := range []any{plan.Size{}, plan.Move{}, plan.Term{}, plan.Block{}, plan.Plan{}, plan.Result{}, plan.Scratch{}, plan.Settings{}, plan.Job{}} {
		t := reflect.TypeOf(value)
		c.line(`_Static_assert(sizeof(%s) == %d, "");`, t.Name(), t.Size())
		for field := range t.Fields() {
			if field.IsExported() {
				name := strings.ToLower(wordStart.ReplaceAllString(field.Name, "${1}${3}_${2}${4}"))
				c.line(`_Static_assert(offsetof(%[1]s, %[2]s) == %d && sizeof(%[1]s){0}.%[2]s == %[4]d, "");`, t.Name(), name, field.Offset, field.Type.Size())
			}
		}
	}
	run(c.String(), "clang-19", "-fsyntax-only", "-I_kernel", "-xc", "-")
}

// frameOf returns the stack that clang reports for the function in a compiled file.
func frameOf(output string) int {
	fields := strings.Fields(read(output[:strings.LastIndex(output, ".")] + ".su"))
	if len(fields) != 3 || fields[2] != "static" {
		fail("%s is not one function with a fixed frame: %q", output, fields)
	}
	return number(fields[1])
}

// checkStack bounds the deepest chain of calls, given each unit's frame.
func checkStack(frames []int) {
	const perCall = 128 // the return address, saved registers and alignment
	use, largest := 0, map[int]int{}
	for i, u := range units {
		largest[u.depth] = max(largest[u.depth], frames[i])
	}
	for _, frame := range largest {
		use += frame + perCall
	}
	if use > plan.StackBytes {
		fail("the kernel needs %d bytes of stack, but the limit is %d", use, plan.StackBytes)
	}
}

func number(digits string) int {
	n, err := strconv.Atoi(digits)
	if err != nil {
		fail("%v", err)
	}
	return n
}
