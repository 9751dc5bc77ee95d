//go:build linux

package main

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
)

// A callTiming is one figure on what the library costs a real-time host.
type callTiming struct {
	Kernel string  `json:"kernel"`
	What   string  `json:"what"`
	Value  float64 `json:"value"`
	Unit   string  `json:"unit"`
}

// calls runs timers/calls.c and the blind-decoding example on each kernel.
func (b *bench) calls(r *report) error {
	fmt.Printf("\nCalls from C.\n")
	for _, kernel := range b.kernels {
		for _, command := range [][]string{{"calls"}, {"blind_decode", "500"}} {
			arguments := append([]string{"POLARFEC_KERNEL=" + kernel, filepath.Join(b.timers, command[0])}, command[1:]...)
			output, err := execute("env", arguments...)
			if err != nil {
				return err
			}
			for _, c := range readFigures(string(output)) {
				c.Kernel = kernel
				r.Calls = append(r.Calls, c)
				fmt.Printf("%-9s %-58s %9.2f %s\n", kernel, c.What, c.Value, c.Unit)
			}
		}
	}
	return nil
}

// readFigures returns the lines that have the form "what: value unit".
func readFigures(output string) (figures []callTiming) {
	for line := range strings.Lines(output) {
		what, rest, _ := strings.Cut(line, ": ")
		if words := strings.Fields(rest); len(words) == 2 {
			if value, err := strconv.ParseFloat(words[0], 64); err == nil {
				figures = append(figures, callTiming{What: what, Value: value, Unit: words[1]})
			}
		}
	}
	return figures
}
