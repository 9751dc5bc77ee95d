// Nr measures the tables of docs/nr.md and prints them in Markdown.
//
//	go run ./benchmarks/nr [-effort 1] [error-rates|false-alarms|false-dcis|sniffer|crc-paths|combining|spacing]...
//
// It fails if fixed arithmetic is more than 0.05 dB from float, if a count of false alarms is far
// from the expected one, or if a sniffer or the combining of bursts misses its bound. The timings are from slot/slot.c.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
)

// A table measures with frame counts in proportion to effort.
type table func(out io.Writer, effort float64) error

var tables = map[string]table{
	"error-rates": errorRates, "false-alarms": falseAlarms, "false-dcis": falseDCIs, "sniffer": sniffer,
	"crc-paths": crcPaths, "combining": combining, "spacing": spacing,
}

func main() {
	effort := flag.Float64("effort", 1, "scales the number of frames; 1 takes a few minutes")
	flag.Parse()
	names := flag.Args()
	if len(names) == 0 {
		names = []string{"error-rates", "false-alarms", "false-dcis", "sniffer", "crc-paths", "combining", "spacing"}
	}
	if err := run(os.Stdout, names, *effort); err != nil {
		fmt.Fprintln(os.Stderr, "nr:", err)
		os.Exit(1)
	}
}

func run(out io.Writer, names []string, effort float64) (err error) {
	if !(effort >= 0.001 && effort <= 50) {
		return fmt.Errorf("the effort must be from 0.001 to 50, not %v", effort)
	}
	for _, name := range names {
		if tables[name] == nil {
			return fmt.Errorf("unknown table %q: choose error-rates, false-alarms, false-dcis, sniffer, crc-paths, combining or spacing", name)
		}
	}
	for _, name := range names {
		err = errors.Join(err, tables[name](out, effort))
		fmt.Fprintln(out)
	}
	return err
}
