package main

import (
	"math"
	"math/rand/v2"
)

// A receiver is a channel and the front end after it. It turns a sent value of ±1 into what
// the decoder gets. It draws the same random numbers whatever the noise's deviation is, so
// that two SNRs can be compared on the same frames.
type receiver struct {
	name    string
	int8    bool // the decoder gets its values as int8
	receive func(random *rand.Rand, sent, deviation, rate float64) float64
}

var receivers = []receiver{
	{"gaussian", false, awgn(func(y float64) float64 { return y })},
	{"hard", false, awgn(func(y float64) float64 { return math.Copysign(1, y) })},
	{"2-bit", false, awgn(levels(2, 0.6))},
	{"3-bit", false, awgn(levels(4, 0.4))},
	{"clipped", false, awgn(func(y float64) float64 { return max(-0.5, min(0.5, y)) })},
	{"int8", true, awgn(toInt8(24))},
	{"saturated", true, awgn(toInt8(400))},
	{"erasures", false, erasures},
	{"fading", false, rayleigh},
	{"deep-fade", false, deepFade},
	{"two-snrs", false, twoSNRs},
	{"impulses", false, impulses},
	{"hard-fade", false, nearErasures(func(y float64) float64 { return math.Copysign(1, y) })},
	{"clip-fade", false, nearErasures(func(y float64) float64 { return max(-0.5, min(0.5, y)) })},
}

// awgn is Gaussian noise, then a front end.
func awgn(frontEnd func(y float64) float64) func(*rand.Rand, float64, float64, float64) float64 {
	return func(random *rand.Rand, sent, deviation, _ float64) float64 {
		return frontEnd(sent + deviation*random.NormFloat64())
	}
}

// levels is a converter with that many magnitudes, which it reports as 1, 3, 5 and so on.
func levels(count, step float64) func(float64) float64 {
	return func(y float64) float64 {
		level := min(count-1, math.Floor(math.Abs(y)/step))
		return math.Copysign(2*level+1, y)
	}
}

func toInt8(gain float64) func(float64) float64 {
	return func(y float64) float64 { return max(-127, min(127, math.Round(gain*y))) }
}

// erasures takes a quarter of the code's redundancy.
func erasures(random *rand.Rand, sent, deviation, rate float64) float64 {
	y := sent + deviation*random.NormFloat64()
	if random.Float64() < (1-rate)/4 {
		return 0
	}
	return y
}

// nearErasures is a front end, after a fade that makes half of the code's redundancy tiny and useless.
func nearErasures(frontEnd func(y float64) float64) func(*rand.Rand, float64, float64, float64) float64 {
	return func(random *rand.Rand, sent, deviation, rate float64) float64 {
		y, tiny := frontEnd(sent+deviation*random.NormFloat64()), math.Copysign(2.5e-4, random.NormFloat64())
		if random.Float64() < (1-rate)/2 {
			return tiny
		}
		return y
	}
}

// faded is what a receiver that knows the gain makes of a sample.
func faded(random *rand.Rand, sent, deviation, gain float64) float64 {
	return gain * (gain*sent + deviation*random.NormFloat64())
}

func rayleigh(random *rand.Rand, sent, deviation, _ float64) float64 {
	return faded(random, sent, deviation, math.Sqrt(random.ExpFloat64()))
}

// deepFade takes 40 dB from five sixths of the frame.
func deepFade(random *rand.Rand, sent, deviation, _ float64) float64 {
	gain := 0.01
	if random.IntN(6) == 0 {
		gain = 1
	}
	return faded(random, sent, deviation, gain)
}

// twoSNRs gives 26 dB more to a share of the frame that is just too small to decode from alone.
func twoSNRs(random *rand.Rand, sent, deviation, rate float64) float64 {
	gain := 1.0
	if random.Float64() < rate+(1-rate)/16 {
		gain = 20
	}
	return faded(random, sent, deviation, gain)
}

// impulses makes one sample in a hundred 20 dB noisier, and the receiver does not know which.
func impulses(random *rand.Rand, sent, deviation, _ float64) float64 {
	if random.IntN(100) == 0 {
		deviation *= 10
	}
	return sent + deviation*random.NormFloat64()
}
