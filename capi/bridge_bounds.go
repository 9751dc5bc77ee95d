//go:build cgo && bridge

package main

import (
	"context"
	"fmt"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/present/figure"
	"github.com/polarfec/polarfec/sim"
	"github.com/polarfec/polarfec/sim/bounds"
)

var boundsOperations = map[string]operation{
	"rcu":           taking(boundAt(bounds.RCU)),
	"meta_converse": taking(boundAt(bounds.MetaConverse)),
	"normal":        taking(boundAt(bounds.Normal)),
	"union": taking(func(a struct {
		sizeAt
		Lightest codec.Distance
	}) (float64, error) {
		return bounds.Union(a.N, a.K, a.Lightest, a.EbN0)
	}),
	// A figure is a search, because the union bound needs the lightest words.
	"start_figure": taking(func(a figureRequest) (int64, error) {
		if len(a.Labels) != len(a.Curves) {
			return 0, fmt.Errorf("%d labels cannot name %d curves", len(a.Labels), len(a.Curves))
		}
		return startSearch(func(ctx context.Context, _ *search) (any, error) { return a.describe(ctx) }), nil
	}),
}

// A sizeAt is the arguments of a question about all codes of a size at an Eb/N0.
type sizeAt struct {
	N, K int
	EbN0 float64
}

func boundAt(bound func(n, k int, ebn0 float64) (float64, error)) func(sizeAt) (float64, error) {
	return func(a sizeAt) (float64, error) { return bound(a.N, a.K, a.EbN0) }
}

type figureRequest struct {
	Curves  []*sim.Curve
	Labels  []string
	Options figure.Options
}

func (r figureRequest) describe(ctx context.Context) (any, error) {
	for i, label := range r.Labels {
		if c := r.Curves[i]; label != c.Name() { // it was renamed in Python
			c.Experiment.Label = label
		}
	}
	f, err := figure.New(ctx, r.Curves, r.Options)
	if err != nil {
		return nil, err
	}
	described := struct {
		*figure.Figure
		Heights [2]float64
		Colors  any
	}{Figure: f, Colors: figure.Colors}
	if f.Logarithmic {
		described.Heights[0], described.Heights[1] = f.Heights()
	}
	return described, nil
}
