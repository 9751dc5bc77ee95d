package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/polarfec/polarfec/codec"
)

// A comparison is the frames that each decoder lost, of the same ones.
type comparison struct {
	frames, sc, fixed int
	fixedOnly         int // lost by fixed, and decoded by float
	floatOnly         int // the reverse; it is looked for only if fixedOnly is not 0
}

// compare runs SC and a fixed list at an Es/N0, and the float list at margin dB less.
// Float is slow, so it gets the frames that fixed decoded only if they could change the verdict.
func (l link) compare(listSize int, snr, margin float64, count int) comparison {
	frames, float := firstFrames(count), codec.DecoderOptions{ListSize: listSize, Arithmetic: "float"}
	lost := l.lost(codec.DecoderOptions{ListSize: listSize, Arithmetic: "fixed"}, snr, frames)
	c := comparison{frames: count, sc: len(l.lost(codec.DecoderOptions{}, snr, frames)), fixed: len(lost)}
	c.fixedOnly = len(lost) - len(l.lost(float, snr-margin, lost))
	if c.fixedOnly > 0 {
		decoded := slices.DeleteFunc(frames, func(frame int) bool { return slices.Contains(lost, frame) })
		c.floatOnly = len(l.lost(float, snr-margin, decoded))
	}
	return c
}

func (c *comparison) add(more comparison) {
	c.frames += more.frames
	c.sc += more.sc
	c.fixed += more.fixed
	c.fixedOnly += more.fixedOnly
	c.floatOnly += more.floatOnly
}

// worse reports whether fixed is behind float, or behind SC, by more than chance explains.
// Ties fall differently in the two, so on coarse input each loses a few frames of its own.
// Impulses can put any list behind SC, which is no fault of the arithmetic if float loses the same frames.
func (c comparison) worse() bool {
	beyondChance := func(more, fewer int) bool { return float64(more-fewer) > 2.5*math.Sqrt(float64(more+fewer)) }
	return beyondChance(c.fixedOnly, c.floatOnly) || c.fixedOnly > c.floatOnly && beyondChance(c.fixed, c.sc)
}

const comparisonHeading = " frames     SC  fixed  only fixed  only float"

func (c comparison) String() string {
	floatOnly := ""
	if c.fixedOnly > 0 {
		floatOnly = fmt.Sprint(c.floatOnly)
	}
	line := fmt.Sprintf("%7d %6d %6d %11d %11s", c.frames, c.sc, c.fixed, c.fixedOnly, floatOnly)
	if c.worse() {
		line += "  WORSE"
	}
	return line
}
