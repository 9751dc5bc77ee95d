package sim

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/statistical"
)

func TestSwapsRepairAPoorProfile(t *testing.T) {
	d := must(newDesigner(DesignGoal{N: 64, K: 32, TargetFER: 0.01}, 0, nil))(t)
	config, _ := newCode(t, codec.Config{N: 64, K: 32}).Explicit()
	config.Convolution = "3211"
	start := must(must(newCandidate(config))(t).changed(config.InfoPositions[1:3], []int{7, 48}))(t)
	d.best, d.point.ebn0 = start, 3
	for range 3 {
		must(0, (&round{designer: d}).run(t.Context(), nil, 1<<14))(t)
	}
	rate := func(c *candidate) float64 {
		e := Experiment{Code: c.code, Decoder: d.link.Decoder, EbN0: []float64{3}, MaxErrors: 300}
		return complete(t, e, 0).Points[0].FER().Value
	}
	if before, after := rate(start), rate(d.best); after > before/2 || after > 0.01 {
		t.Errorf("the frame error rate went from %v to %v", before, after)
	}
}

func TestTheReportIsTrueOfFreshNoise(t *testing.T) {
	statistical.Test(t)
	var stages []string
	goal := DesignGoal{N: 56, K: 28, TargetFER: 0.02, MaxSeconds: 1.5}
	r := must(Design(t.Context(), goal, 2, func(p DesignProgress) { stages = slices.Compact(append(stages, p.Stage)) }))(t)
	if r.Code.N() != goal.N || r.Code.K() != goal.K || r.Code.CRCWidth() != 0 || r.FER < goal.TargetFER || len(stages) < 2 {
		t.Fatalf("got %+v after %v", r, stages)
	}
	for code, claimed := range map[*codec.Code]Estimate{r.Code: r.EbN0, r.Default: r.DefaultEbN0} {
		margin := 0.1 + 2*(claimed.High-claimed.Value)
		e := Experiment{Code: code, Decoder: codec.DecoderOptions{ListSize: 8}, EbN0: []float64{claimed.Value - margin, claimed.Value + margin}, MaxErrors: 300, MaxFrames: 1e5}
		if points := complete(t, e, 0).Points; points[0].FER().High < r.FER || points[1].FER().Low > r.FER {
			t.Errorf("%v does not need %+v for %v", code, claimed, r.FER)
		}
	}
}

// One bit is sent as one BPSK symbol would be, whatever the length. That curve is far shallower than a good code's.
func TestTheReportOfAShallowCurve(t *testing.T) {
	statistical.Test(t)
	r := must(Design(t.Context(), DesignGoal{N: 256, K: 1, ListSize: 1, TargetFER: 0.05, MaxSeconds: 1}, 2, nil))(t)
	want := decibels(math.Pow(math.Erfcinv(2*r.FER), 2))
	if math.Abs(r.EbN0.Value-want) > 0.1+2*(r.EbN0.High-r.EbN0.Value) || r.EbN0.High-r.EbN0.Value > 2 {
		t.Errorf("got %+v for %v, want %.2f dB", r.EbN0, r.FER, want)
	}
}

func TestDesignsOfOddSizes(t *testing.T) {
	slow(t)
	for _, goal := range []DesignGoal{{N: 2, K: 1}, {N: 7, K: 7}, {N: 33, K: 1}, {N: 20, K: 19}, {N: 24, K: 1, CRC: "crc11"}, {N: 40, K: 9, ListSize: 1}} {
		goal.MaxSeconds = 0.15
		if r := must(Design(t.Context(), goal, 0, nil))(t); r.Code.N() != goal.N || r.Code.K() != goal.K || r.Default == nil {
			t.Errorf("%+v gave %+v", goal, r)
		}
	}
}

func TestAnInterruptedDesignKeepsItsCode(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	r, err := Design(ctx, DesignGoal{N: 100, K: 40, CRC: "crc6", MaxSeconds: 1000}, 0, func(DesignProgress) { cancel() })
	if !errors.Is(err, context.Canceled) || r.Code.K() != 40 || r.Code.CRCWidth() != 6 || r.Default != nil {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestBadGoals(t *testing.T) {
	for words, goal := range map[string]DesignGoal{
		"limited to n = 1024": {N: 1025, K: 8},
		"k must be":           {N: 64},
		"unknown crc":         {N: 64, K: 8, CRC: "crc7"},
		"list size 2000":      {N: 64, K: 8, ListSize: 2000},
		"target_fer 0.5":      {N: 64, K: 8, TargetFER: 0.5},
		"max_seconds -1":      {N: 64, K: 8, MaxSeconds: -1},
	} {
		if _, err := Design(t.Context(), goal, 0, nil); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%+v gave %v", goal, err)
		}
	}
}
