package main

import (
	"fmt"
	"slices"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/figure"
	"github.com/polarfec/polarfec/sim"
)

// ipwFigures are Figs. 1 to 5 of "An Improved Polarization Weights Construction for Polar Codes".
var ipwFigures = []struct {
	inverseRate int
	lengths     []int
}{{2, []int{16, 32, 128}}, {2, []int{256, 512}}, {2, []int{1024, 2048}}, {4, []int{128, 256}}, {4, []int{512, 1024}}}

// ipw follows the bit error rates of PW, IPW and the 5G sequence under SC down to 1e-6.
func ipw(l *lab) error {
	contenders := []contender{{"PW", "pw", 1.1892}, {"IPW", "ipw", 1.1892}, {"5G NR", "nr", 0}}
	rates := []float64{1e-3, 1e-5, 1e-6}
	rows := [][]string{{"(n, k)", "Construction", "BER 1e-3", "BER 1e-5", "BER 1e-6"}}
	for number, paper := range ipwFigures {
		f := &figure.Figure{XLabel: "Eb/N0 (dB)", YLabel: "Bit error rate", Logarithmic: true}
		for _, n := range paper.lengths {
			k := n / paper.inverseRate
			var trials []trial
			for _, c := range contenders {
				if c.construction != "nr" || n <= 1024 {
					trials = append(trials, trial{
						codec.Config{N: n, K: k, Construction: c.construction, Beta: c.beta},
						sim.Experiment{MinBER: 1e-6, MaxErrors: l.errors, MaxFrames: int64(l.bits / float64(n))},
					})
				}
			}
			curves, err := l.measure(fmt.Sprintf("ipw-%d-%d", n, k), trials)
			if err != nil {
				return err
			}
			size, first := fmt.Sprintf("(%d, %d)", n, k), len(rows)
			var listed []*sim.Curve
			for i, c := range curves {
				points := figure.Rates(c, true)
				f.Series = append(f.Series, figure.Series{Name: contenders[i].name, Group: size, Points: points})
				if same := slices.Index(listed, c); same >= 0 {
					rows[first+same][1] += " = " + contenders[i].name
					continue
				}
				row := []string{size, contenders[i].name}
				for _, rate := range rates {
					row = append(row, snrFor(points, rate))
				}
				listed, rows = append(listed, c), append(rows, row)
			}
		}
		if err := l.draw(fmt.Sprintf("ipw-%d", number+1), f); err != nil {
			return err
		}
	}
	l.table(rows)
	return nil
}
