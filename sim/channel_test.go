package sim

import (
	"math"
	"testing"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/statistical"
)

// uncoded sends the message as it is.
var uncoded = codec.Config{N: 64, K: 64, Systematic: true}

func TestUncodedRatesMatchTheory(t *testing.T) {
	ratio := func(db float64) float64 { return math.Pow(10, db/10) }
	awgn := func(db float64) float64 { return q(math.Sqrt(2 * ratio(db))) }
	faded := func(db float64) float64 { return (1 - math.Sqrt(ratio(db)/(1+ratio(db)))) / 2 }
	half := 10 * math.Log10(2)
	for name, test := range map[string]struct {
		Experiment
		ber func(value float64) float64
	}{
		"bpsk":          {Experiment{EbN0: []float64{0, 4, 8}}, awgn},
		"bpsk by esn0":  {Experiment{EsN0: []float64{3}}, awgn},
		"qpsk":          {Experiment{Modulation: "qpsk", EbN0: []float64{4}}, awgn},
		"qpsk by esn0":  {Experiment{Modulation: "qpsk", EsN0: []float64{7}}, func(db float64) float64 { return awgn(db - half) }},
		"rayleigh":      {Experiment{Channel: "rayleigh", EbN0: []float64{5, 20}}, faded},
		"rayleigh qpsk": {Experiment{Channel: "rayleigh", Modulation: "qpsk", EbN0: []float64{20}}, faded},
		"bsc":           {Experiment{Channel: "bsc", Probability: []float64{0, 0.01, 0.3}}, func(p float64) float64 { return p }},
	} {
		e := test.Experiment
		e.Code, e.MaxErrors, e.MaxFrames = newCode(t, uncoded), 1e9, 16000
		for _, p := range complete(t, e, 0).Points {
			near(t, name, p.BitErrors, p.Frames*64, test.ber(p.Value))
		}
	}
}

// The default decoder, where a frame of two bits fails if either does.
func TestOneWrongBitIsAFrameError(t *testing.T) {
	p := complete(t, Experiment{Code: newCode(t, codec.Config{N: 2, K: 2, Systematic: true}), EbN0: []float64{2}, MaxErrors: 5000}, 0).Points[0]
	ber := q(math.Sqrt(2 * math.Pow(10, 0.2)))
	near(t, "bits", p.BitErrors, 2*p.Frames, ber)
	near(t, "frames", p.FrameErrors, p.Frames, 1-(1-ber)*(1-ber))
}

// A repetition code fails only if all is erased, and then the frame is not OK.
func TestErasuresMatchTheory(t *testing.T) {
	e := Experiment{Code: newCode(t, codec.Config{N: 4, K: 1}), Channel: "bec", Probability: []float64{0, 0.5, 1}, MaxFrames: 40000, MaxErrors: 1e9}
	for _, p := range complete(t, e, 0).Points {
		near(t, "frames", p.FrameErrors, p.Frames, math.Pow(p.Value, 4))
		near(t, "bits", p.BitErrors, p.Frames, math.Pow(p.Value, 4)/2)
		if p.UndetectedErrors != 0 {
			t.Errorf("%d errors were not detected", p.UndetectedErrors)
		}
	}
}

// Eb/N0 counts message bits, so repeating a bit neither gains nor loses.
func TestEbN0UsesTheRate(t *testing.T) {
	p := complete(t, Experiment{Code: newCode(t, codec.Config{N: 13, K: 1, RateMatching: "repeat"}), EbN0: []float64{1}, MaxErrors: 4000}, 0).Points[0]
	near(t, "frames", p.FrameErrors, p.Frames, q(math.Sqrt(2*math.Pow(10, 0.1))))
}

// A true LLR of magnitude m is wrong with probability 1/(1 + e^m). Exact arithmetic needs that.
func TestLLRsAreTrue(t *testing.T) {
	statistical.Test(t)
	const n = 1 << 17
	for _, e := range []Experiment{{}, {Modulation: "qpsk"}, {Channel: "rayleigh"}, {Channel: "rayleigh", Modulation: "qpsk"}, {Channel: "bsc", Probability: []float64{0.1}},
		{Modulation: "16qam"}, {Modulation: "64qam", Channel: "rayleigh"}, {Modulation: "256qam"}} {
		e.Code = newCode(t, codec.Config{N: n, K: n})
		if err := e.complete(); err != nil {
			t.Fatal(err)
		}
		llrs, sent := make([]float32, n), make([]byte, n/8)
		e.newChannel(0.1).transmit(stream(4).message(sent, n), llrs, sent)
		var wrong int64
		var expected float64
		for i, llr := range llrs {
			expected += 1 / (1 + math.Exp(math.Abs(float64(llr))))
			if llr*antipodal(sent[i/8], i) < 0 {
				wrong++
			}
		}
		near(t, e.Channel+" "+e.Modulation, wrong, n, expected/n)
	}
}
