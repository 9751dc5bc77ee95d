package main

import (
	"bytes"
	"cmp"
	"runtime"
	"strings"

	"github.com/klauspost/cpuid/v2"
	"github.com/spf13/cobra"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/codefile"
	"github.com/polarfec/polarfec/codec/crc"
	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/runner"
	"github.com/polarfec/polarfec/sim"
)

func newInfoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "info",
		Short:   "Show the version, this CPU's kernels, the names and the limits",
		Example: "  polarfec info\n  POLARFEC_KERNEL=portable polarfec info --json",
		Args:    cobra.NoArgs,
	}
	p := addJSONFlag(cmd)
	cmd.RunE = func(*cobra.Command, []string) error {
		kernel, err := codec.Kernel()
		if err != nil {
			return err
		}
		return p.print(info{
			machine: thisMachine(), Kernel: kernel, Kernels: codec.Kernels(),
			Constructions: codec.Constructions(), RateMatchings: codec.RateMatchings(), CRCs: crc.Names(),
			Limits: limits{
				N: plan.MaxLength, MotherLength: plan.MaxMotherLength,
				ListSize: plan.MaxListSize, FixedListSize: plan.MaxListSize, ListArea: runner.MaxListArea,
				Points: sim.MaxPoints, Curves: sim.MaxCurves, CodeFileBytes: codefile.MaxSize, ResultsFileBytes: sim.MaxFileSize,
			},
		})
	}
	return cmd
}

// A machine is what a bug report or a timing needs to say of where it ran.
type machine struct {
	Version  string `json:"version"`
	Go       string `json:"go"`
	Platform string `json:"platform"`
	CPU      string `json:"cpu"`
}

func thisMachine() machine {
	return machine{codec.Version, runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH, cmp.Or(cpuid.CPU.BrandName, "unknown")}
}

type info struct {
	machine
	Kernel        string   `json:"kernel"`
	Kernels       []string `json:"kernels"`
	Constructions []string `json:"constructions"`
	RateMatchings []string `json:"rate_matchings"`
	CRCs          []string `json:"crcs"`
	Limits        limits   `json:"limits"`
}

type limits struct {
	N                int `json:"n"`
	MotherLength     int `json:"mother_length"`
	ListSize         int `json:"list_size"`
	FixedListSize    int `json:"fixed_list_size"`
	ListArea         int `json:"mother_length_times_list_size"`
	Points           int `json:"points"`
	Curves           int `json:"curves"`
	CodeFileBytes    int `json:"code_file_bytes"`
	ResultsFileBytes int `json:"results_file_bytes"`
}

func (i info) text(w *bytes.Buffer) {
	t, l := newTable(w), i.Limits
	defer t.end()
	t.row("version\t%s (%s, %s)", i.Version, i.Go, i.Platform)
	t.row("CPU\t%s", i.CPU)
	t.row("kernel\t%s", i.Kernel)
	t.row("kernels\t%s", strings.Join(i.Kernels, " "))
	t.row("constructions\t%s", strings.Join(i.Constructions, " "))
	t.row("rate matchings\t%s", strings.Join(i.RateMatchings, " "))
	t.row("CRCs\t%s", strings.Join(i.CRCs, " "))
	t.row("largest code\tn = %d, mother length %d", l.N, l.MotherLength)
	t.row("largest list\t%d; mother length times list size %d", l.ListSize, l.ListArea)
	t.row("largest sweep\t%d points, %d curves", l.Points, l.Curves)
	t.row("largest file\t%d MiB for a code or a list, %d MiB for results; frames stream", l.CodeFileBytes>>20, l.ResultsFileBytes>>20)
}
