package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/codefile"
	"github.com/polarfec/polarfec/internal/present/figure"
	"github.com/polarfec/polarfec/internal/present/render"
	"github.com/polarfec/polarfec/sim"
)

// A grid says how thorough the experiments are.
type grid struct {
	sizes                int     // values of k at each length; 0 means all of the paper's
	targetFER            float64 // of the searches
	scErrors, listErrors int64   // at each point of a search
	errors               int64   // at each point of a sweep,
	bits                 float64 // unless it has sent this many bits
	patterns, frames     int     // of random puncturing: how many, and the frames for each
	designSeconds        float64
}

var (
	thin = grid{sizes: 6, targetFER: 1e-3, scErrors: 400, listErrors: 200, errors: 100, bits: 4e9, patterns: 1000, frames: 256, designSeconds: 120}
	full = grid{targetFER: 1e-3, scErrors: 2000, listErrors: 2000, errors: 2000, bits: 1e11, patterns: 10000, frames: 2048, designSeconds: 1200}
)

// A lab runs experiments and keeps what comes of them.
type lab struct {
	grid
	ctx              context.Context
	threads          int
	results, figures string // directories
	out              io.Writer
}

// A trial is an experiment whose code, unless it has one, is still to be built.
type trial struct {
	config codec.Config
	sim.Experiment
}

// measure returns a finished curve for each trial, and keeps them in a file.
// Constructions often agree, and equal trials share a curve.
func (l *lab) measure(name string, trials []trial) ([]*sim.Curve, error) {
	var distinct []sim.Experiment
	places := make([]int, len(trials))
	for i, t := range trials {
		e := t.Experiment
		if e.Code == nil {
			var err error
			if e.Code, err = codec.New(t.config); err != nil {
				return nil, err
			}
		}
		places[i] = slices.IndexFunc(distinct, func(other sim.Experiment) bool {
			sameCode := !e.Redesign && codefile.Equal(e.Code, other.Code)
			other.Code = e.Code
			return sameCode && reflect.DeepEqual(e, other)
		})
		if places[i] < 0 {
			places[i], distinct = len(distinct), append(distinct, e)
		}
	}
	path := filepath.Join(l.results, name+".json")
	curves, err := sim.Resume(path, distinct...)
	if err != nil {
		return nil, err
	}
	autosave := sim.Autosave(path, curves...)
	for _, c := range curves {
		err = cmp.Or(err, c.Run(l.ctx, l.threads, autosave))
	}
	shared := make([]*sim.Curve, len(trials))
	for i, place := range places {
		shared[i] = curves[place]
	}
	return shared, cmp.Or(sim.Save(path, curves...), err)
}

func (l *lab) draw(name string, f *figure.Figure) error {
	return render.Save(f, filepath.Join(l.figures, name+".svg"))
}

// table prints a Markdown table whose first row is its head.
func (l *lab) table(rows [][]string) {
	rule := slices.Repeat([]string{"---"}, len(rows[0]))
	for _, row := range slices.Insert(rows, 1, rule) {
		fmt.Fprintf(l.out, "| %s |\n", strings.Join(row, " | "))
	}
	fmt.Fprintln(l.out)
}

// withMargin writes an estimate as its value and half the width of its interval.
func withMargin(e sim.Estimate) string {
	return fmt.Sprintf("%.2f ± %.2f", e.Value, margin(e))
}

func margin(e sim.Estimate) float64 { return (e.High - e.Low) / 2 }

func around(value, margin float64) sim.Estimate {
	return sim.Estimate{Value: value, Low: value - margin, High: value + margin}
}

// snrFor returns where a falling curve crosses a rate, by interpolating its logarithm.
func snrFor(points []figure.Point, rate float64) string {
	for i := 1; i < len(points); i++ {
		a, b := points[i-1], points[i]
		switch {
		case a.Value < rate || b.Value >= rate:
			continue
		case b.Value == 0:
			return fmt.Sprintf("%.2f to %.2f", a.X, b.X)
		}
		drop := math.Log(a.Value / b.Value)
		share := math.Log(a.Value/rate) / drop
		logMargin := math.Hypot((1-share)*math.Log(a.High/a.Low), share*math.Log(b.High/b.Low)) / 2
		return withMargin(around(a.X+share*(b.X-a.X), logMargin/drop*(b.X-a.X)))
	}
	return "not reached"
}
