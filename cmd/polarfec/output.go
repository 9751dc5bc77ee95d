package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/polarfec/polarfec/internal/files/wholefile"
)

// An answer is what a command has found. It is printed as text, or as JSON by its field tags.
type answer interface {
	text(w *bytes.Buffer)
}

// A printer prints an answer.
type printer struct {
	cmd    *cobra.Command
	json   bool
	output string
}

func addJSONFlag(cmd *cobra.Command) *printer {
	p := &printer{cmd: cmd}
	addGroup(cmd, otherFlags, func(flags *pflag.FlagSet) { flags.BoolVar(&p.json, "json", false, "print JSON") })
	return p
}

func (p *printer) addOutputFlag(usage string) {
	addGroup(p.cmd, otherFlags, func(flags *pflag.FlagSet) { flags.StringVarP(&p.output, "output", "o", "", usage) })
}

func (p *printer) print(a answer) error {
	var out bytes.Buffer
	if !p.json {
		a.text(&out)
	} else if err := json.NewEncoder(&out).Encode(a); err != nil {
		return err
	}
	return p.write(out.Bytes())
}

func (p *printer) write(data []byte) error {
	if p.output != "" && p.output != "-" {
		return wholefile.Write(p.output, data)
	}
	_, err := p.cmd.OutOrStdout().Write(data)
	return err
}

// A table aligns rows of cells.
type table struct{ *tabwriter.Writer }

func newTable(w *bytes.Buffer) table { return table{tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)} }

// row takes a format whose cells are parted by tabs.
func (t table) row(format string, args ...any) { fmt.Fprintf(t, format+"\n", args...) }

func (t table) end() { _ = t.Flush() } // a buffer cannot fail
