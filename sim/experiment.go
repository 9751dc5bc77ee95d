// Package sim measures error rates by Monte Carlo simulation: random messages
// go through the real encoder, a channel and the real decoder.
//
// An [Experiment] says what to measure. Its [Curve] hands out [Chunk]s of frames
// and adds up their [Outcome]s in order, and a [Worker] in any process turns the
// one into the other. [Curve.Run] does all that on this machine's cores. A frame
// depends only on the seed, the channel and its own number, so the counts are the
// same for any threads, machines or kernels, with or without interruptions.
//
// A [File] keeps curves as they grow, and [FromCounts] and [Load] bring in those of other programs.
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

	frameLimit       int64 = 1e15
	defaultMaxFrames int64 = 1e7
	minSNR, maxSNR         = -60.0, 100.0 // dB
	minStep                = 0.001        // dB
)

// An Experiment is a code, a decoder, a channel and the points at which to try
// them. Only Code is required.
type Experiment struct {
	// Label names the curve in tables and figures.
	Label   string               `json:"label,omitempty"`
	Code    *codec.Code          `json:"-"` // in JSON, a code file under "code"
	Decoder codec.DecoderOptions `json:"decoder"`
	// Redesign builds the code again for the channel of each point. It needs the
	// construction "ga", "bhattacharyya" or "tal-vardy".
	Redesign bool `json:"redesign,omitempty"`

	// Channel is "awgn" (the default), "rayleigh" (each symbol fades alone, and
	// the receiver knows by how much), "bec" (erasures) or "bsc" (bit flips).
	// With OwnChannel it is any name, which gets the prefix "own:".
	Channel string `json:"channel"`
	// OwnChannel replaces the channels of this package. A file keeps only its name.
	OwnChannel Channel `json:"-"`
	// Modulation is "bpsk" (the default), "qpsk", "16qam", "64qam" or "256qam", for
	// "awgn" and "rayleigh". For one's own channel it only relates Eb/N0 to Es/N0.
	Modulation string `json:"modulation,omitempty"`
	// Demapper is "exact" (the default) or "max-log". Only for QAM do they differ.
	Demapper string `json:"demapper,omitempty"`
	// Interleaver is "random", for the permutation of [Interleaver], or "none". The
	// default is "random" for QAM, but "none" for a 5G code, which is sent as on the air.
	Interleaver string `json:"interleaver,omitempty"`
	// SNROffsets has the dB that are added to the SNR at each of the n transmitted
	// positions, after any interleaver. The bits of a symbol must have the same.
	SNROffsets []float64 `json:"snr_offsets,omitempty"`

	// One of these lists the points: Eb/N0 per message bit or Es/N0 per symbol,
	// in dB, or the probability of an erasure or a flip. They are run from the
	// worst channel to the best. With none, the channel improves by Step from
	// near the finite-length limit, by default to a MinFER of 1e-3.
	EbN0        []float64 `json:"ebn0,omitempty"`
	EsN0        []float64 `json:"esn0,omitempty"`
	Probability []float64 `json:"probability,omitempty"`
	// Points is for one's own channel, if its parameter is none of those. They are run in the given order.
	Points []float64 `json:"points,omitempty"`
	// MinFER and MinBER end a sweep after the first point with a lower frame or
	// bit error rate.
	MinFER float64 `json:"min_fer,omitempty"`
	MinBER float64 `json:"min_ber,omitempty"`
	// TargetFER replaces the sweep by a search for the SNR or the probability that gives
	// this frame error rate. EbN0, EsN0 or Probability may hold the one value to start from.
	TargetFER float64 `json:"target_fer,omitempty"`
	// Step is the grid, in dB, of a search (0.1 by default) or an automatic sweep.
	// For a probability it is in the SNR of a like Gaussian channel.
	Step float64 `json:"step,omitempty"`

	// A point ends at the first of these. Errors and time are checked after each
	// chunk. The defaults are 100 frame errors, 1e7 frames and no time limit; a
	// search takes as many frames as would give MaxErrors at TargetFER.
	MaxErrors  int64   `json:"max_errors"`
	MaxFrames  int64   `json:"max_frames"`
	MaxSeconds float64 `json:"max_seconds,omitempty"`

	Seed uint64 `json:"seed"`

	// Imported is set by [FromCounts]. Code is then a stand-in that has only this
	// size, and the decoder, the stopping rules and the seed mean nothing.
	Imported *Size `json:"imported,omitempty"`
}

var axes = []string{"ebn0", "esn0", "probability", "points"}

// Axis returns what a point's value is: "ebn0", "esn0", "probability" or "points".
func (e *Experiment) Axis() string {
	switch {
	case len(e.Points) > 0:
		return "points"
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
	if e.Imported != nil {
		return e.Code.String()
	}
	name := label.OfExperiment((*plan.Code)(e.Code), runner.Options(e.Decoder), e.Redesign).String()
	if e.Demapper == "max-log" {
		name += ", max-log"
	}
	if e.Interleaver != "" && e.Interleaver != e.usualInterleaver() {
		name += map[string]string{"random": ", interleaved", "none": ", not interleaved"}[e.Interleaver]
	}
	if e.SNROffsets != nil {
		name += ", SNR offsets"
	}
	return name
}

// length is what the memory of the code and its decoder grows with.
func (e *Experiment) length() int64 { return int64(max(e.Code.N(), e.Code.MotherLength())) }

// discrete reports whether the points are probabilities.
func (e *Experiment) discrete() bool {
	return e.Channel == "bec" || e.Channel == "bsc" || e.own() && len(e.Probability) > 0
}

// values returns the listed points, from the worst channel to the best.
func (e *Experiment) values() []float64 {
	if len(e.Points) > 0 {
		return e.Points
	}
	values := slices.Concat(e.EbN0, e.EsN0, e.Probability)
	if slices.Sort(values); e.discrete() {
		slices.Reverse(values)
	}
	return values
}

func (e *Experiment) bitsPerSymbol() int { return e.modem().BitsPerSymbol() }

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
