// Package sim measures error rates by Monte Carlo simulation: random messages
// go through the real encoder, a channel and the real decoder.
//
// An [Experiment] says what to measure. Its [Curve] hands out [Chunk]s of frames
// and adds up their [Outcome]s in order, and a [Worker] in any process turns the
// one into the other. [Curve.Run] does all that on this machine's cores. A frame
// depends only on the seed, the channel and its own number, so the counts are the
// same for any threads, machines or kernels, with or without interruptions.
//
// [Design] puts the simulator's speed to use in a search for the best code of a size.
package sim

import (
	"math"
	"slices"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/label"
	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/runner"
	"github.com/polarfec/polarfec/internal/strictmath"
)

// Limits on an experiment.
const (
	MaxPoints = 1000 // in one sweep

	frameLimit     int64 = 1e15
	minSNR, maxSNR       = -60.0, 100.0 // dB
	minStep              = 0.001        // dB
)

// An Experiment is a code, a decoder, a channel and the points at which to try
// them. Only Code is required.
type Experiment struct {
	// Label names the curve in tables and figures.
	Label   string               `json:"label,omitempty"`
	Code    *codec.Code          `json:"-"` // in JSON, a code file under "code"
	Decoder codec.DecoderOptions `json:"decoder"`
	// Redesign builds the code again for the channel of each point. It needs the
	// construction "ga" or "bhattacharyya".
	Redesign bool `json:"redesign,omitempty"`

	// Channel is "awgn" (the default), "rayleigh" (each symbol fades alone, and
	// the receiver knows by how much), "bec" (erasures) or "bsc" (bit flips).
	Channel string `json:"channel"`
	// Modulation is "bpsk" (the default) or "qpsk", for "awgn" and "rayleigh".
	Modulation string `json:"modulation,omitempty"`

	// One of these lists the points: Eb/N0 per message bit or Es/N0 per symbol,
	// in dB, or the probability of an erasure or a flip. They are run from the
	// worst channel to the best. With none, Eb/N0 rises by Step from near the
	// finite-length limit, by default to a MinFER of 1e-3.
	EbN0        []float64 `json:"ebn0,omitempty"`
	EsN0        []float64 `json:"esn0,omitempty"`
	Probability []float64 `json:"probability,omitempty"`
	// MinFER and MinBER end a sweep after the first point with a lower frame or
	// bit error rate.
	MinFER float64 `json:"min_fer,omitempty"`
	MinBER float64 `json:"min_ber,omitempty"`
	// TargetFER replaces the sweep by a search for the SNR that gives this frame
	// error rate. EbN0 or EsN0 may hold the one value to start from.
	TargetFER float64 `json:"target_fer,omitempty"`
	// Step is the grid, in dB, of a search (0.1 by default) or an automatic sweep.
	Step float64 `json:"step,omitempty"`

	// A point ends at the first of these. Errors and time are checked after each
	// chunk. The defaults are 100 frame errors, 1e7 frames and no time limit; a
	// search takes as many frames as would give MaxErrors at TargetFER.
	MaxErrors  int64   `json:"max_errors"`
	MaxFrames  int64   `json:"max_frames"`
	MaxSeconds float64 `json:"max_seconds,omitempty"`

	Seed uint64 `json:"seed"`
}

// Axis returns what a point's value is: "ebn0", "esn0" or "probability".
func (e *Experiment) Axis() string {
	switch {
	case e.discrete():
		return "probability"
	case len(e.EsN0) > 0:
		return "esn0"
	}
	return "ebn0"
}

// Name returns the label, or else a description of the code and the decoder.
func (e *Experiment) Name() string {
	if e.Label != "" {
		return e.Label
	}
	return label.OfExperiment((*plan.Code)(e.Code), runner.Options(e.Decoder), e.Redesign).String()
}

// length is what the memory of the code and its decoder grows with.
func (e *Experiment) length() int64 { return int64(max(e.Code.N(), e.Code.MotherLength())) }

func (e *Experiment) discrete() bool { return e.Channel == "bec" || e.Channel == "bsc" }

// values returns the listed points, from the worst channel to the best.
func (e *Experiment) values() []float64 {
	values := slices.Concat(e.EbN0, e.EsN0, e.Probability)
	if slices.Sort(values); e.discrete() {
		slices.Reverse(values)
	}
	return values
}

func (e *Experiment) bitsPerSymbol() int {
	if e.Modulation == "qpsk" {
		return 2
	}
	return 1
}

// snr returns a value of the axis as Eb/N0 and as Es/N0, in dB.
func (e *Experiment) snr(value float64) (ebn0, esn0 float64) {
	gap := decibels(float64(e.bitsPerSymbol()*e.Code.K()) / float64(e.Code.N()))
	if e.Axis() == "esn0" {
		return value - gap, value
	}
	return value, value + gap
}

// meanLLR returns the mean LLR of a transmitted 0, which is 4 Es/N0 for BPSK.
func (e *Experiment) meanLLR(value float64) float64 {
	_, esn0 := e.snr(value)
	return 4 * strictmath.FromDecibels(esn0) / float64(e.bitsPerSymbol())
}

func decibels(ratio float64) float64 { return float64(strictmath.Log(ratio) * (10 / math.Ln10)) }
