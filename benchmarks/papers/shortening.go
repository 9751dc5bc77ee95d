package main

import (
	"fmt"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/present/figure"
	"github.com/polarfec/polarfec/sim"
)

// shortening is Figs. 2 and 3 of "Polar Codes in Python: Main Reference", with
// the Bhattacharyya design at 5 dB that its library's examples use.
func shortening(l *lab) error {
	names := []string{"(128, 70) mother"}
	configs := []codec.Config{{N: 128}}
	for _, n := range []int{108, 98} {
		names = append(names, fmt.Sprintf("(%d, 70) BRS", n), fmt.Sprintf("(%d, 70) Wang-Liu", n))
		configs = append(configs, codec.Config{N: n, RateMatching: "shorten-last"}, codec.Config{N: n, RateMatching: "shorten-bit-reversed"})
	}
	trials := make([]trial, len(configs))
	for i, config := range configs {
		config.K, config.Construction, config.DesignEbN0 = 70, "bhattacharyya", new(5.0)
		trials[i] = trial{config, sim.Experiment{
			EbN0: []float64{1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 5.5, 6}, MaxErrors: 10 * l.errors, MaxFrames: int64(l.bits / 1000),
		}}
	}
	curves, err := l.measure("shortening", trials)
	if err != nil {
		return err
	}
	f := &figure.Figure{XLabel: "Eb/N0 (dB)", YLabel: "Frame error rate", Logarithmic: true}
	rows := [][]string{{"Code", "FER 1e-2", "FER 1e-3"}}
	for i, c := range curves {
		points := figure.Rates(c, false)
		f.Series = append(f.Series, figure.Series{Name: names[i], Points: points})
		rows = append(rows, []string{names[i], snrFor(points, 1e-2), snrFor(points, 1e-3)})
	}
	l.table(rows)
	return l.draw("shortening", f)
}
