package main

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/sim/bounds"
)

type boundsCommand struct {
	code    *codeFlags
	ebn0    []float64
	union   bool
	printer *printer
}

func newBoundsCommand() *cobra.Command {
	b := &boundsCommand{}
	cmd := &cobra.Command{
		Use:   "bounds",
		Short: "Print how low the frame error rate of a code's size can be",
		Long: `Print what theory says of the frame error rate at a code's n and k, for BPSK or
QPSK over AWGN. No code can beat the meta-converse, some code reaches the RCU
bound, and the normal approximation is an estimate of the best code.

Only --union depends on more of the code than its size.`,
		Example: `  polarfec bounds -n 128 -k 64 --ebn0 1:0.5:4
  polarfec bounds -n 128 -k 64 --construction reed-muller --convolution 133 --ebn0 3,4 --union`,
		Args: cobra.NoArgs,
		RunE: b.run,
	}
	addGroup(cmd, "Bounds", func(flags *pflag.FlagSet) {
		flags.Var(pointsFlag(&b.ebn0), "ebn0", "Eb/N0 in dB: a list, as 1,1.5,2, or START:STEP:STOP")
		flags.BoolVar(&b.union, "union", false, "add the union bound from the code's lightest words, which may take some seconds to find")
	})
	b.code, b.printer = addCodeFlags(cmd), addJSONFlag(cmd)
	return cmd
}

type boundsAnswer struct {
	N        int         `json:"n"`
	K        int         `json:"k"`
	Lightest *distance   `json:"minimum_distance,omitempty"`
	Points   []boundsRow `json:"points"`
}

type boundsRow struct {
	EbN0         float64  `json:"ebn0"`
	MetaConverse float64  `json:"meta_converse"`
	Normal       float64  `json:"normal"`
	RCU          float64  `json:"rcu"`
	Union        *float64 `json:"union,omitempty"`
}

func (b *boundsCommand) run(cmd *cobra.Command, _ []string) error {
	code, err := b.code.code()
	if err != nil {
		return err
	}
	if len(b.ebn0) == 0 {
		return errors.New("give the points with --ebn0, as in --ebn0 1:0.5:4")
	}
	a := boundsAnswer{N: code.N(), K: code.K()}
	if b.union {
		lightest, err := code.MinimumDistance(cmd.Context(), 0)
		if err != nil {
			return err
		}
		if !lightest.Exact {
			return errors.New("the search did not find all of the code's lightest words, so the union bound could be far too low: leave out --union")
		}
		a.Lightest = (*distance)(&lightest)
	}
	for _, ebn0 := range b.ebn0 {
		row, err := a.at(ebn0)
		if err != nil {
			return err
		}
		a.Points = append(a.Points, row)
	}
	return b.printer.print(a)
}

func (a boundsAnswer) at(ebn0 float64) (row boundsRow, err error) {
	row.EbN0 = ebn0
	if row.MetaConverse, err = bounds.MetaConverse(a.N, a.K, ebn0); err != nil {
		return row, err
	}
	if row.Normal, err = bounds.Normal(a.N, a.K, ebn0); err != nil {
		return row, err
	}
	if row.RCU, err = bounds.RCU(a.N, a.K, ebn0); err != nil || a.Lightest == nil {
		return row, err
	}
	union, err := bounds.Union(a.N, a.K, codec.Distance(*a.Lightest), ebn0)
	row.Union = &union
	return row, err
}

func (a boundsAnswer) text(w *bytes.Buffer) {
	fmt.Fprintf(w, "Frame error rates at (%d, %d); BPSK or QPSK over AWGN\n", a.N, a.K)
	head := "Eb/N0 (dB)\tMeta-converse\tNormal\tRCU"
	if a.Lightest != nil {
		fmt.Fprintln(w, "Minimum distance:", a.Lightest)
		head += "\tUnion"
	}
	t := newTable(w)
	t.row("%s", head)
	for _, p := range a.Points {
		var union string
		if p.Union != nil {
			union = fmt.Sprintf("\t%.3e", *p.Union)
		}
		t.row("%g\t%.3e\t%.3e\t%.3e%s", p.EbN0, p.MetaConverse, p.Normal, p.RCU, union)
	}
	t.end()
}
