package codec_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/statistical"
)

var effort = flag.Int("effort", 1, "multiplies the frames of the error-rate tests")

// A channel turns a sent value of ±1 into its LLR.
type channel func(random *rand.Rand, sent, sigma float64) float64

func awgn(random *rand.Rand, sent, sigma float64) float64 {
	return 2 * (sent + sigma*random.NormFloat64()) / (sigma * sigma)
}

func rayleigh(random *rand.Rand, sent, sigma float64) float64 {
	return awgn(random, sent, sigma/math.Sqrt(random.ExpFloat64()))
}

// faded leaves only a share of the LLRs above a fade of 40 dB.
func faded(share float64) channel {
	return func(random *rand.Rand, sent, sigma float64) float64 {
		if random.Float64() >= share {
			sigma *= 100
		}
		return awgn(random, sent, sigma)
	}
}

// sometimes replaces a share of the LLRs with ones of a given magnitude, which are wrong as often as that implies.
func sometimes(share, magnitude float64) channel {
	return func(random *rand.Rand, sent, sigma float64) float64 {
		if llr := awgn(random, sent, sigma); random.Float64() >= share {
			return llr
		}
		if random.Float64()*(1+math.Exp(magnitude)) < 1 {
			sent = -sent
		}
		return sent * magnitude
	}
}

type transmission struct {
	messages []byte
	llrs     []float32
}

// transmit draws the same messages and noise from a seed at any Eb/N0.
func transmit(t testing.TB, code *codec.Code, through channel, ebn0 float64, frames int, seed uint64) transmission {
	random := rand.New(rand.NewPCG(seed, 0))
	sigma := math.Sqrt(float64(code.N()) / float64(2*code.K()) / math.Pow(10, ebn0/10))
	sent := transmission{drawBits(random, frames*code.K()), make([]float32, frames*code.N())}
	for i, bit := range mustEncode(t, code, "", sent.messages) {
		sent.llrs[i] = float32(through(random, 1-2*float64(bit), sigma))
	}
	return sent
}

type trial struct {
	code    *codec.Code
	through channel
	ebn0    float64
	frames  int
}

func (r trial) frameErrors(t *testing.T, options codec.DecoderOptions) (count int) {
	k, chunk := r.code.K(), max(1, 1<<18/r.code.N())
	for first, frames := 0, r.frames**effort; first < frames; first += chunk {
		sent := transmit(t, r.code, r.through, r.ebn0, min(chunk, frames-first), uint64(first))
		got, results := mustDecode(t, r.code, options, sent.llrs)
		for i := range results {
			if !slices.Equal(got[i*k:][:k], sent.messages[i*k:][:k]) {
				count++
			}
		}
	}
	return count
}

// requireLevel fails if fixed arithmetic loses more frames than float does on the same noise, made 0.03 dB stronger.
func (r trial) requireLevel(t *testing.T, listSize int) {
	fixed := r.frameErrors(t, codec.DecoderOptions{ListSize: listSize})
	reference := codec.DecoderOptions{ListSize: listSize, Arithmetic: "float"}
	if *effort > 1 {
		t.Logf("list %d: float lost %d", listSize, r.frameErrors(t, reference))
	}
	r.ebn0 -= 0.03
	bound := r.frameErrors(t, reference)
	t.Logf("list %d: of %d frames fixed lost %d, and float at 0.03 dB less %d", listSize, r.frames**effort, fixed, bound)
	if fixed > bound || fixed == 0 {
		t.Errorf("list %d: fixed lost %d frames, but the bound is %d", listSize, fixed, bound)
	}
}

type measured struct{ rate, errors float64 }

// The codes of the speed benchmark, with the frame error rates of AFF3CT 3.0.2's fast decoders in float32.
var benchmarkCodes = []struct {
	name  string
	n, k  int
	crc   string
	ebn0  float64
	peers map[int]measured // by list size
}{
	{"A", 128, 64, "crc11", 2, map[int]measured{1: {0.412, 16890}, 8: {0.102, 4184}, 32: {0.0497, 4985}}},
	{"B", 256, 117, "crc11", 2, map[int]measured{1: {0.253, 10356}, 8: {0.0251, 1027}, 32: {7.6e-3, 762}}},
	{"C", 512, 232, "crc24c", 2, map[int]measured{1: {0.290, 11863}, 8: {0.0210, 861}, 32: {6.1e-3, 615}}},
	{"D", 1024, 488, "crc24c", 2, map[int]measured{1: {0.154, 6319}, 8: {3.7e-3, 151}, 32: {6.4e-4, 64}}},
	{"E", 1024, 830, "crc24c", 4, map[int]measured{1: {0.0609, 2496}, 8: {9.0e-4, 37}, 32: {1.9e-4, 19}}},
	{"F", 2048, 1723, "crc32", 4, map[int]measured{1: {0.0925, 2841}, 8: {1.9e-3, 57}, 32: {5.4e-4, 54}}},
}

func TestErrorRatesMatchAFF3CT(t *testing.T) {
	statistical.Test(t)
	for _, c := range benchmarkCodes {
		for _, size := range []int{1, 8, 32} {
			peer := c.peers[size]
			r := trial{mustBuild(t, codec.Config{N: c.n, K: c.k, CRC: c.crc, Systematic: true}), awgn, c.ebn0, int(min(40000, 3000/peer.rate))}
			lost := float64(r.frameErrors(t, codec.DecoderOptions{ListSize: size, Adaptive: size == 32}))
			expected := peer.rate * float64(r.frames**effort)
			t.Logf("%s, list %d: %.3g (%v errors), AFF3CT %.3g", c.name, size, lost/float64(r.frames**effort), lost, peer.rate)
			if deviation := math.Sqrt(expected + expected*expected/peer.errors); lost > expected+3*deviation {
				t.Errorf("%s, list %d: %v errors, where AFF3CT would make %.0f ± %.0f", c.name, size, lost, expected, deviation)
			}
		}
	}
}

func TestFixedIsLevelWithFloat(t *testing.T) {
	statistical.Test(t)
	build := func(n, k int, crc string) *codec.Code { return mustBuild(t, codec.Config{N: n, K: k, CRC: crc}) }
	run := func(name string, r trial, sizes ...int) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for _, size := range sizes {
				r.requireLevel(t, size)
			}
		})
	}
	// Half a decibel below the benchmark's, where a few thousand frames tell.
	for _, c := range benchmarkCodes {
		run(c.name, trial{build(c.n, c.k, c.crc), awgn, c.ebn0 - 0.5, 2000}, 1, 8)
	}
	run("long lists", trial{build(256, 117, "crc11"), awgn, 1, 1500}, 16, 32)
	run("longer lists", trial{build(128, 64, "crc11"), awgn, 0.5, 600}, 33, 64, 100)
	run("the longest list", trial{build(128, 64, "crc24c"), awgn, 1, 150}, 1024)
	// Long codes saturate first.
	high, low := build(32768, 29460, "crc32"), build(32768, 4096, "crc32")
	run("G, SC", trial{high, awgn, 4, 400}, 1)
	run("G, list", trial{high, awgn, 3.85, 80}, 8)
	run("low rate, SC", trial{low, awgn, 0.3, 600}, 1)
	run("low rate, list", trial{low, awgn, -0.3, 100}, 8)
	run("low rate, long list", trial{low, awgn, -0.45, 30}, 32)

	code := build(256, 117, "crc11")
	run("fading", trial{code, rayleigh, 3.5, 2000}, 1, 8)
	run("fading at a high rate", trial{build(128, 112, "crc6"), rayleigh, 11, 4000}, 1, 8)
	run("mostly faded", trial{build(512, 53, "crc11"), faded(0.33), 6, 2000}, 1, 8)
	run("erasures", trial{code, sometimes(0.25, 0), 4, 2000}, 1, 8)
	run("near erasures", trial{code, sometimes(0.25, 1e-9), 4, 2000}, 1, 8)
	run("infinite bits", trial{code, sometimes(0.3, math.Inf(1)), -1.5, 2000}, 1, 8)
	run("a few huge bits", trial{code, sometimes(0.04, 1e9), 1, 2000}, 1, 8)
	run("mostly huge bits", trial{build(256, 190, "crc11"), sometimes(0.7, 1e30), -2.5, 2000}, 1, 8)
	hugeAmongErasures := func(random *rand.Rand, sent, sigma float64) float64 {
		if random.Float64() < 0.7 {
			return 0
		}
		return sometimes(0.01, 1e9)(random, sent, sigma)
	}
	run("huge bits among erasures", trial{build(512, 53, "crc11"), hugeAmongErasures, 6, 2000}, 1, 8)
}

// Sums of hundreds of full-scale int8 values would saturate the metrics.
func TestInt8AtALowRate(t *testing.T) {
	statistical.Test(t)
	code := mustBuild(t, codec.Config{N: 8192, K: 12, CRC: "crc6", MotherLength: 256, RateMatching: "repeat"})
	const frames = 1000
	sent := transmit(t, code, awgn, 0.5, frames, 1)
	llrs := make([]int8, len(sent.llrs))
	for i, llr := range sent.llrs {
		llrs[i] = int8(max(-127, min(127, math.Round(400*float64(llr)))))
	}
	lost := func(arithmetic string) (count int) {
		got, _ := mustDecode(t, code, codec.DecoderOptions{ListSize: 32, Arithmetic: arithmetic}, llrs)
		for i := range frames {
			if !slices.Equal(got[i*12:][:12], sent.messages[i*12:][:12]) {
				count++
			}
		}
		return count
	}
	if fixed, float := lost("fixed"), lost("float"); 10*fixed > 11*float || float == 0 {
		t.Errorf("fixed lost %d frames, and float %d", fixed, float)
	}
}

// A deep fade is far below the typical LLR, but its sign is still right.
func TestNoErrorFloorUnderFading(t *testing.T) {
	r := trial{mustBuild(t, codec.Config{N: 128, K: 120}), rayleigh, 60, scaled(50000)}
	for _, size := range []int{1, 8} {
		requireEqual(t, "frames lost", r.frameErrors(t, codec.DecoderOptions{ListSize: size}), 0)
	}
}

func TestScaleDoesNotMatter(t *testing.T) {
	statistical.Test(t)
	r, options := trial{mustBuild(t, codec.Config{N: 512, K: 232, CRC: "crc24c"}), awgn, 1.5, 4000}, codec.DecoderOptions{ListSize: 8}
	want := float64(r.frameErrors(t, options))
	for _, scale := range []float64{1e-30, 1e-6, 3e-4, 0.07, 1.4, 600, 1e6, 1e30} {
		r.through = func(random *rand.Rand, sent, sigma float64) float64 { return scale * awgn(random, sent, sigma) }
		// The noise is the same, so only rounding may tip a frame either way.
		if got := float64(r.frameErrors(t, options)); math.Abs(got-want) > 0.03*want {
			t.Errorf("%v errors at scale %g, but %v at scale 1", got, scale, want)
		}
	}
}
