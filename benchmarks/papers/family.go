package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/present/figure"
	"github.com/polarfec/polarfec/sim"
)

// A contender is a construction under the name that a paper gives it.
type contender struct {
	name, construction string
	beta               float64
}

var (
	ga       = contender{name: "GA", construction: "ga"}
	hpw, epw = contender{name: "HPW", construction: "hpw"}, contender{name: "EPW", construction: "epw"}
)

// familySC is Fig. 3 of "Polarization Weight Family Methods for Polar Code Construction".
func familySC(l *lab) error {
	return l.againstGA("family-sc", codec.DecoderOptions{}, l.scErrors, hpw, epw)
}

// familyList is Figs. 4 and 5 of that paper.
func familyList(l *lab) error {
	return l.againstGA("family-list", codec.DecoderOptions{ListSize: 16, CRCPaths: 8}, l.listErrors, hpw, epw)
}

// beta is Fig. 6 of "β-expansion: A Theoretical Framework for Fast and Recursive
// Construction of Polar Codes". It states no sizes, so they are those of the family.
func beta(l *lab) error {
	return l.againstGA("beta", codec.DecoderOptions{ListSize: 8}, l.listErrors, contender{"PW", "pw", 1.1892})
}

// dimensions returns the values of k in the family's Table I, or some whose rates are evenly spread.
func (g grid) dimensions(n int) []int {
	var all []int
	for k := 8; k <= 5*n/6-19; k++ {
		if 8*k >= n && (k <= 200 || (k-200)%24 == 0) {
			all = append(all, k)
		}
	}
	if g.sizes == 0 {
		return all
	}
	some := make([]int, g.sizes)
	for i := range some {
		at, _ := slices.BinarySearch(all, all[0]+(all[len(all)-1]-all[0])*i/max(g.sizes-1, 1))
		some[i] = all[at]
	}
	return some
}

// againstGA finds the SNR that each construction needs, and how much more that is than GA's.
func (l *lab) againstGA(name string, decoder codec.DecoderOptions, errors int64, rivals ...contender) error {
	contenders := append([]contender{ga}, rivals...)
	needed := &figure.Figure{XLabel: "Message bits k, at five lengths n", YLabel: fmt.Sprintf("Es/N0 (dB) for a FER of %g", l.targetFER)}
	rows := [][]string{{"n"}}
	for _, rival := range rivals {
		rows[0] = append(rows[0], rival.name+" less GA, mean", "range")
	}
	for n := 64; n <= 1024; n *= 2 {
		ks := l.dimensions(n)
		var trials []trial
		for _, c := range contenders {
			for _, k := range ks {
				shannon := 10 * math.Log10(math.Pow(4, float64(k+19)/float64(n))-1)
				trials = append(trials, trial{
					codec.Config{N: n, K: k, CRC: "crc19", Construction: c.construction, Beta: c.beta},
					sim.Experiment{Decoder: decoder, Redesign: c == ga, Modulation: "qpsk", EsN0: []float64{math.Ceil(shannon)}, TargetFER: l.targetFER, MaxErrors: errors},
				})
			}
		}
		curves, err := l.measure(fmt.Sprintf("%s-%d", name, n), trials)
		if err != nil {
			return err
		}
		row := []string{fmt.Sprint(n)}
		for i, c := range contenders {
			series := figure.Series{Name: c.name, Group: fmt.Sprint(n)}
			for j, k := range ks {
				threshold, ok := curves[i*len(ks)+j].Threshold()
				if !ok {
					return fmt.Errorf("no SNR is enough for %s at (%d, %d)", c.name, n, k)
				}
				series.Points = append(series.Points, figure.Point{X: float64(k), Estimate: threshold})
			}
			if needed.Series = append(needed.Series, series); i > 0 {
				row = append(row, compare(series.Points, needed.Series[len(needed.Series)-1-i].Points)...)
			}
		}
		rows = append(rows, row)
	}
	l.table(rows)
	return cmp.Or(l.draw(name, needed), l.draw(name+"-gap", gaps(needed, len(contenders))))
}

// less returns the difference of two curves. Its intervals are on the safe side,
// since the two have the same noise.
func less(a, b []figure.Point) []figure.Point {
	difference := make([]figure.Point, len(a))
	for i := range a {
		difference[i] = figure.Point{X: a[i].X, Estimate: around(a[i].Value-b[i].Value, math.Hypot(margin(a[i].Estimate), margin(b[i].Estimate)))}
	}
	return difference
}

// compare returns the mean and the range of the difference of two curves.
func compare(a, b []figure.Point) []string {
	sum, spread, least, most := 0.0, 0.0, math.Inf(1), math.Inf(-1)
	for _, p := range less(a, b) {
		sum, spread = sum+p.Value, math.Hypot(spread, margin(p.Estimate))
		least, most = min(least, p.Value), max(most, p.Value)
	}
	count := float64(len(a))
	return []string{fmt.Sprintf("%s ± %.2f", signed(sum/count), spread/count), signed(least) + " to " + signed(most)}
}

func signed(db float64) string {
	if math.Abs(db) < 0.005 {
		return "0.00"
	}
	return fmt.Sprintf("%+.2f", db)
}

// gaps draws the longest code's distances from GA, which are too small to see beside the whole range of SNR.
func gaps(needed *figure.Figure, contenders int) *figure.Figure {
	longest := needed.Series[len(needed.Series)-contenders:]
	f := &figure.Figure{XLabel: "Message bits k, at n = " + longest[0].Group, YLabel: "SNR needed beyond GA's (dB)"}
	for _, series := range longest {
		gap := figure.Series{Name: series.Name, Points: less(series.Points, longest[0].Points)}
		if series.Name == ga.name {
			for i := range gap.Points {
				gap.Points[i].Estimate = sim.Estimate{}
			}
		}
		f.Series = append(f.Series, gap)
	}
	return f
}
