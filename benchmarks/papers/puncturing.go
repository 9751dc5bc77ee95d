package main

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/ratematch"
	"github.com/polarfec/polarfec/internal/present/figure"
	"github.com/polarfec/polarfec/sim"
)

// A scheme punctures a mother code, whose information set stays as it is.
type scheme struct {
	name         string
	length, k    int
	count        int // of punctured bits
	rateMatching string
	draws        []ratematch.Draw
}

// within draws from ranges as the paper numbers them: from 1, with both ends, in the bit-reversed codeword.
func within(count int, ranges ...[2]int) ratematch.Draw {
	draw := ratematch.Draw{Count: count, BitReversed: true}
	for _, r := range ranges {
		draw.Ranges = append(draw.Ranges, []int{r[0] - 1, r[1]})
	}
	return draw
}

// ranges returns a scheme of the (256, 93) code for each range.
func ranges(count int, ranges ...[2]int) (schemes []scheme) {
	for _, r := range ranges {
		schemes = append(schemes, scheme{fmt.Sprintf("%d of [%d, %d]", count, r[0], r[1]), 256, 93, count, "puncture-random", []ratematch.Draw{within(count, r)}})
	}
	return schemes
}

// outer returns schemes of the (512, 192) code that take some of 128 bits from the outer quarters.
func outer(counts ...int) (schemes []scheme) {
	for _, count := range counts {
		draws := []ratematch.Draw{within(count, [2]int{1, 128}, [2]int{385, 512}), within(128-count, [2]int{129, 384})}
		schemes = append(schemes, scheme{fmt.Sprintf("%d outer", count), 512, 192, 128, "puncture-random", draws})
	}
	return schemes
}

// puncturingFigures are Figs. 1 to 6 of "On Codeword Bits Disparity in Polar
// Codes". The fourth also has two controls that the paper lacks.
func puncturingFigures() [][]scheme {
	quarters := [][2]int{{1, 64}, {65, 128}, {97, 160}, {129, 192}, {193, 256}}
	halves := [][2]int{{1, 128}, {65, 192}, {129, 256}}
	ends := scheme{"30 of [1, 32] and [225, 256]", 256, 93, 30, "puncture-random", []ratematch.Draw{within(30, [2]int{1, 32}, [2]int{225, 256})}}
	return [][]scheme{
		ranges(30, quarters...),
		ranges(20, quarters...),
		append(ranges(30, halves...), ranges(60, halves...)...),
		append(ranges(30, [2]int{65, 192}, [2]int{97, 160}, [2]int{1, 256}), ends),
		outer(16, 32, 48, 64, 80, 96),
		append(outer(40, 48, 56, 64),
			scheme{"least reliable", 512, 192, 128, "puncture-least-reliable", nil},
			scheme{"QUP", 512, 192, 128, "puncture-first", nil},
			scheme{"reversed QUP", 512, 192, 128, "puncture-last", nil}),
	}
}

var puncturingPoints = []float64{2, 3, 4, 5}

func puncturing(l *lab) error {
	rows := [][]string{{"Mother code", "Punctured", "FER at 3 dB, %", "FER at 4 dB, %"}}
	known := map[string][]figure.Point{}
	for number, schemes := range puncturingFigures() {
		f := &figure.Figure{XLabel: "Eb/N0 (dB)", YLabel: "Frame error rate", Logarithmic: true}
		for _, s := range schemes {
			if known[s.name] == nil {
				points, err := l.meanOverPatterns(s)
				if err != nil {
					return err
				}
				percent := func(p figure.Point) string { return withMargin(around(100*p.Value, 100*margin(p.Estimate))) }
				known[s.name] = points
				rows = append(rows, []string{fmt.Sprintf("(%d, %d)", s.length, s.k), s.name, percent(points[1]), percent(points[2])})
			}
			f.Series = append(f.Series, figure.Series{Name: s.name, Points: known[s.name]})
		}
		if err := l.draw(fmt.Sprintf("puncturing-%d", number+1), f); err != nil {
			return err
		}
	}
	l.table(rows)
	return nil
}

// meanOverPatterns averages the frame error rate over random patterns. A few
// patterns are far worse than the rest, so the interval comes from their spread.
func (l *lab) meanOverPatterns(s scheme) ([]figure.Point, error) {
	config := codec.Config{
		N: s.length - s.count, K: s.k, MotherLength: s.length, Construction: "ga", DesignEbN0: new(3.0), InfoSet: "keep",
		RateMatching: s.rateMatching, PunctureDraws: s.draws, AllowCatastrophic: true,
	}
	rates := make([][]float64, len(puncturingPoints))
	for pattern := range uint64(l.patterns) {
		if s.draws != nil {
			config.PunctureSeed = pattern
		}
		code, err := codec.New(config)
		if err != nil {
			return nil, err
		}
		frames := int64(l.frames)
		c, err := sim.NewCurve(sim.Experiment{Code: code, EbN0: puncturingPoints, MaxErrors: frames, MaxFrames: frames, Seed: pattern})
		if err != nil {
			return nil, err
		}
		if err := c.Run(l.ctx, l.threads, nil); err != nil {
			return nil, err
		}
		for i, p := range c.Points {
			rates[i] = append(rates[i], float64(p.FrameErrors)/float64(p.Frames))
		}
	}
	points := make([]figure.Point, len(rates))
	for i := range points {
		mean, deviation := stat.MeanStdDev(rates[i], nil)
		points[i] = figure.Point{X: puncturingPoints[i], Estimate: around(mean, 1.96*deviation/math.Sqrt(float64(l.patterns)))}
		if mean == 0 {
			points[i].Estimate = sim.Counts{Frames: int64(l.patterns * l.frames)}.FER()
		}
	}
	return points, nil
}
