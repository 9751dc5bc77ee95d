package main

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/codefile"
	"github.com/polarfec/polarfec/codec/construct"
	"github.com/polarfec/polarfec/codec/nr"
)

func newConstructCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "construct",
		Short: "Build, save and analyse a code",
		Long: `Build a code and describe it. With -o, save it as a file that --code, Go, C and
Python load, and that gives the same codewords for ever.

The commands below print one thing about a code or a construction, as a plain list
or table. They take the same flags to describe it.`,
		Example: `  polarfec construct -n 1024 -k 488 --crc crc24c -o code.json
  polarfec construct -n 200 -k 100 --construction ga --design-ebn0 2 --rate-matching shorten-last
  polarfec construct -n 64 --frozen-positions @frozen.txt --one-based -o code.json
  polarfec construct --nr uci -a 100 -e 400 --json
  polarfec construct order -n 16 --construction hpw
  polarfec construct estimate-fer --code code.json --ebn0 2:0.5:4`,
		Args: noSubcommand,
	}
	f := addCodeFlags(cmd)
	p := addJSONFlag(cmd)
	p.addOutputFlag("save the code in this `file`; - prints the file in place of the description")
	addGroup(cmd, otherFlags, func(flags *pflag.FlagSet) {
		flags.StringVar(&f.config.Label, "label", "", "the code's `name` in descriptions, tables and figures")
	})
	f.configNames = append(f.configNames, "label")
	cmd.RunE = func(*cobra.Command, []string) error {
		code, err := f.code()
		if err != nil {
			return err
		}
		if p.output != "" {
			file, err := codefile.Marshal(code)
			if err != nil {
				return err
			}
			if err := p.write(file); err != nil || p.output == "-" {
				return err
			}
			p.output = ""
		}
		return p.print(describe(code, &f.lists))
	}
	cmd.AddGroup(&cobra.Group{ID: ofCode, Title: "Of a code:"}, &cobra.Group{ID: ofOrder, Title: "Of a reliability order, which needs no -k:"},
		&cobra.Group{ID: ofLength, Title: "Of the partial order and of beta-expansion:"})
	for _, a := range analyses {
		cmd.AddCommand(a.command())
	}
	return cmd
}

// A description is all that construct says of a code.
type description struct {
	Label        string     `json:"label"`
	N            int        `json:"n"`
	K            int        `json:"k"`
	MotherLength int        `json:"mother_length"`
	CRC          string     `json:"crc,omitempty"`
	CRCWidth     int        `json:"crc_width"`
	Systematic   bool       `json:"systematic"`
	BitReversed  bool       `json:"bit_reversed"`
	Construction string     `json:"construction,omitempty"`
	DesignEbN0   *float64   `json:"design_ebn0,omitempty"`
	RateMatching string     `json:"rate_matching,omitempty"`
	NR           *nr.Config `json:"nr,omitempty"`
	MinRowWeight int        `json:"min_row_weight"`
	MinRows      int        `json:"min_weight_rows"`
	Distance     *distance  `json:"minimum_distance,omitempty"`
	Convolution  string     `json:"convolution,omitempty"`
	// DynamicPositions are the frozen ones that follow explicit constraints.
	DynamicPositions []int `json:"dynamic_positions,omitempty"`

	InfoPositions   []int `json:"info_positions"`
	FrozenPositions []int `json:"frozen_positions"`
	Punctured       []int `json:"punctured"`
	Shortened       []int `json:"shortened"`
}

func describe(code *codec.Code, l *lists) description {
	config, _ := code.Config()
	d := description{
		Label: code.String(), N: code.N(), K: code.K(), MotherLength: code.MotherLength(), CRC: config.CRC, CRCWidth: code.CRCWidth(),
		Systematic: config.Systematic, BitReversed: config.BitReversed,
		Construction: config.Construction, DesignEbN0: config.DesignEbN0, RateMatching: config.RateMatching,
		InfoPositions: l.shown(code.InfoPositions()), FrozenPositions: l.shown(code.FrozenPositions()),
		Punctured: l.shown(code.Punctured()), Shortened: l.shown(code.Shortened()),
	}
	if channel, ok := nr.ConfigOf(code); ok {
		d.NR = &channel
	}
	explicit, _ := code.Explicit()
	for _, constraint := range explicit.DynamicFrozen {
		d.DynamicPositions = append(d.DynamicPositions, constraint.Position)
	}
	d.Convolution, d.DynamicPositions, d.Distance = explicit.Convolution, l.shown(d.DynamicPositions), quickDistance(code)
	d.MinRowWeight, d.MinRows = construct.MinRowWeight(code.InfoPositions())
	return d
}

func (d description) text(w *bytes.Buffer) {
	t := newTable(w)
	defer t.end()
	t.row("code\t%s", d.Label)
	t.row("n\t%d", d.N)
	t.row("k\t%d", d.K)
	t.row("rate\t%.4g", float64(d.K)/float64(d.N))
	t.row("CRC bits\t%d", d.CRCWidth)
	t.row("mother length\t%d", d.MotherLength)
	t.row("min distance\t%v", d.Distance)
	t.row("min row weight\t%d (rows: %d), of the mother code's transform alone", d.MinRowWeight, d.MinRows)
	if d.Convolution != "" {
		t.row("convolution\t%s", d.Convolution)
	}
	for _, set := range []struct {
		name      string
		positions []int
	}{
		{"info positions", d.InfoPositions}, {"frozen positions", d.FrozenPositions},
		{"dynamic among them", d.DynamicPositions}, {"punctured", d.Punctured}, {"shortened", d.Shortened},
	} {
		if len(set.positions) > 0 {
			t.row("%s\t%s", set.name, abridge(set.positions))
		}
	}
}

// abridge fits a set of positions on a line.
func abridge(positions []int) string {
	const most = 16
	if len(positions) <= most {
		return join(positions)
	}
	return fmt.Sprintf("%s ... %s (%d in all)", join(positions[:most/2]), join(positions[len(positions)-most/4:]), len(positions))
}

func join(positions []int) string { return strings.Trim(fmt.Sprint(positions), "[]") }
