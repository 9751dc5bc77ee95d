package sim

import (
	"math"
	"slices"
	"testing"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/nr"
	"github.com/polarfec/polarfec/internal/statistical"
)

// The bit error rate of Gray-coded 16-QAM is a sum of three error rates of BPSK, with or without fading.
func TestUncodedQAMMatchesTheory(t *testing.T) {
	for channel, bpsk := range map[string]func(snr float64) float64{
		"awgn":     func(snr float64) float64 { return q(math.Sqrt(2 * snr)) },
		"rayleigh": func(snr float64) float64 { return (1 - math.Sqrt(snr/(1+snr))) / 2 },
	} {
		e := Experiment{Code: newCode(t, uncoded), Channel: channel, Modulation: "16qam", Demapper: "max-log", EbN0: []float64{2, 9}, MaxErrors: 1e9, MaxFrames: 8000}
		for _, p := range complete(t, e, 0).Points {
			snr := 0.4 * math.Pow(10, p.Value/10)
			near(t, channel, p.BitErrors, p.Frames*64, (3*bpsk(snr)+2*bpsk(9*snr)-bpsk(25*snr))/4)
		}
	}
}

// The rates were measured with a separate mapper and demapper, which agree with those of Sionna 1.2.1.
func TestCodedQAMMeetsTheReferences(t *testing.T) {
	statistical.Test(t)
	uci, plain := must(nr.UCI(64, 256))(t), newCode(t, codec.Config{N: 1024, K: 501, CRC: "crc11", Construction: "nr"})
	for _, test := range []struct {
		Experiment
		low, high float64
	}{
		{Experiment{Code: uci, EbN0: []float64{3}, MaxFrames: 20000}, 0.046, 0.059},
		{Experiment{Code: uci, EbN0: []float64{3}, MaxFrames: 20000, Demapper: "max-log"}, 0.055, 0.069},
		{Experiment{Code: plain, EbN0: []float64{4.25}, MaxFrames: 4000}, 0.001, 0.008},
		{Experiment{Code: plain, EbN0: []float64{4.25}, MaxFrames: 1000, Interleaver: "none"}, 0.2, 0.3},
		{Experiment{Code: plain, EbN0: []float64{9.5}, MaxFrames: 1000, Modulation: "256qam"}, 0.02, 0.07},
	} {
		test.Modulation, test.Decoder.ListSize, test.MaxErrors = max(test.Modulation, "16qam"), 8, 1e9
		c := complete(t, test.Experiment, 0)
		fer := c.Points[0].FER().Value
		if t.Log(c.Experiment.Name(), test.Modulation, fer); fer < test.low || fer > test.high {
			t.Errorf("want %v to %v", test.low, test.high)
		}
	}
}

// Saved runs and users' own links depend on this permutation.
func TestTheInterleaverIsFixed(t *testing.T) {
	if got := Interleaver(8); !slices.Equal(got, []int{4, 1, 5, 7, 2, 6, 0, 3}) {
		t.Errorf("got %#v", got)
	}
	for i, position := range slices.Sorted(slices.Values(Interleaver(1000))) {
		if i != position {
			t.Fatal("it is no permutation")
		}
	}
}

// The copies of a repeated bit add their SNRs, and uncoded bits each have their own rate.
func TestSNROffsetsMatchTheory(t *testing.T) {
	e := Experiment{Code: newCode(t, repetition), SNROffsets: []float64{3, -10}, EsN0: []float64{-1}, MaxErrors: 3000}
	c := complete(t, e, 0)
	near(t, "repetition", c.Points[0].FrameErrors, c.Points[0].Frames, q(math.Sqrt(2*(math.Pow(10, 0.2)+math.Pow(10, -1.1)))))

	e = Experiment{Code: newCode(t, codec.Config{N: 4, K: 4, Systematic: true}), Modulation: "qpsk", SNROffsets: []float64{0, 0, 6, 6}, EbN0: []float64{0}, MaxErrors: 3000}
	p := complete(t, e, 0).Points[0]
	near(t, "qpsk", p.BitErrors, 4*p.Frames, (q(math.Sqrt2)+q(math.Sqrt(2*math.Pow(10, 0.6))))/2)
}

func TestRedesignSeesEachPosition(t *testing.T) {
	config := codec.Config{N: 256, K: 100, Construction: "ga", DesignEbN0: new(3.0)}
	offsets := slices.Concat(slices.Repeat([]float64{2}, 156), slices.Repeat([]float64{-12}, 100))
	for _, e := range []Experiment{
		{SNROffsets: offsets, EsN0: []float64{-1}},
		{Modulation: "256qam", Interleaver: "none", EbN0: []float64{9}},
		{Modulation: "16qam", Interleaver: "none", Channel: "rayleigh", EbN0: []float64{6}},
	} {
		e.Code, e.MaxErrors, e.MaxFrames = newCode(t, config), 1e9, 1000
		blind := complete(t, e, 0).Points[0]
		e.Redesign = true
		matched := complete(t, e, 0).Points[0]
		if t.Log(e.Modulation, blind.FrameErrors, matched.FrameErrors); matched.FER().High > blind.FER().Low {
			t.Error("the design that knows the channel is no better")
		}
	}
}

func TestLimitsOfSymbols(t *testing.T) {
	for _, e := range []Experiment{{}, {Modulation: "qpsk", Channel: "rayleigh"}} {
		e.Code = newCode(t, codec.Config{N: 128, K: 64})
		want := must(NewCurve(e))(t).Experiment.Limit(3.5)
		e.SNROffsets = slices.Repeat([]float64{1}, 128)
		if got := must(NewCurve(e))(t).Experiment.Limit(2.5); math.Abs(got/want-1) > 0.02 {
			t.Errorf("%s: an offset of 1 dB gives %v, want %v", e.Channel, got, want)
		}
	}
	// At 2 bits a symbol, 16-QAM needs more than Shannon's Es/N0 of 4.77 dB, and bit by bit about half a dB more.
	e := must(NewCurve(Experiment{Code: newCode(t, codec.Config{N: 1 << 16, K: 1 << 15}), Modulation: "16qam", EsN0: []float64{5}}))(t).Experiment
	if worse, better := e.Limit(5.2), e.Limit(5.4); worse < 0.9 || better > 0.1 {
		t.Errorf("got %v and %v", worse, better)
	}
}

func BenchmarkSymbols(b *testing.B) {
	for _, e := range []Experiment{
		{Modulation: "16qam"}, {Modulation: "16qam", Demapper: "max-log"}, {Modulation: "256qam"}, {Modulation: "256qam", Demapper: "max-log"}, {Modulation: "16qam", Channel: "rayleigh"},
	} {
		e.Code = codeD(b).Code
		e = must(NewCurve(e))(b).Experiment
		b.Run(e.Channel+"/"+e.Modulation+"/"+e.Demapper, func(b *testing.B) {
			c, llrs, codeword, s := e.newChannel(7), make([]float32, 1024), make([]byte, 128), stream(0)
			for b.Loop() {
				s = c.transmit(s.message(codeword, 1024), llrs, codeword)
			}
		})
	}
}
