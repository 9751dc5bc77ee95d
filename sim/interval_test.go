package sim

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/polarfec/polarfec/codec"
)

func TestIntervalsAreClopperAndPearsons(t *testing.T) {
	// The ends are from scipy.stats.beta.ppf.
	for _, test := range []struct {
		errors, frames int64
		low, high      float64
	}{
		{0, 0, 0, 1},
		{0, 10, 0, 0.308497108},
		{1, 10, 0.00252857854, 0.445016117},
		{5, 10, 0.187086028, 0.812913972},
		{10, 10, 0.691502892, 1},
		{100, 1e5, 0.000813711682, 0.0012161364},
		{100, 1e9, 8.1363992e-08, 1.21626792e-07},
		{0, 1e15, 0, 3.68887945e-15},
		{3, 1e12, 6.18672123e-13, 8.76727307e-12},
		{5e5, 1e9, 0.000498615389, 0.000501387504},
		{2e6, 1e7, 0.199752119, 0.200248055},
		{1e9 - 5, 1e9, 0.999999988, 0.999999998},
		{9e5, 1e15, 8.98141562e-10, 9.01861333e-10},
		{3e6, 1e15, 2.99660619e-09, 3.0033967e-09},
	} {
		got := Counts{Frames: test.frames, FrameErrors: test.errors}.FER()
		if !(math.Abs(got.Low-test.low) <= 1e-6*test.low && math.Abs(got.High-test.high) <= 1e-6*test.high) {
			t.Errorf("%d in %d: got %+v, want %v to %v", test.errors, test.frames, got, test.low, test.high)
		}
	}
}

// An interval that took bits to be independent would cover about a third of these runs.
func TestBitErrorIntervalsCoverBursts(t *testing.T) {
	const k, runs, frames, fer, longest = 100, 400, 1000, 0.05, 39
	const truth = fer * (longest + 1) / 2 / k
	random, covered := rand.New(rand.NewPCG(1, 1)), 0
	for range runs {
		c := Counts{Frames: frames}
		for range frames {
			if random.Float64() < fer {
				wrong := 1 + random.Int64N(longest)
				c.add(Counts{FrameErrors: 1, BitErrors: wrong, BitErrorSquares: float64(wrong * wrong)})
			}
		}
		if ber := c.BER(k); ber.Low <= truth && truth <= ber.High {
			covered++
		}
	}
	if covered < 0.92*runs || covered > 0.99*runs {
		t.Errorf("%d of %d intervals hold the true rate", covered, runs)
	}
}

func TestLimitIsTheNormalApproximation(t *testing.T) {
	// The rates are from adaptive quadrature with scipy.
	for _, test := range []struct {
		Experiment
		value, want float64
	}{
		{Experiment{}, 2.5, 8.94735e-4},
		{Experiment{Modulation: "qpsk"}, 2.5, 8.94735e-4},
		{Experiment{Channel: "rayleigh"}, 5, 4.22800e-4},
		{Experiment{Channel: "rayleigh", Modulation: "qpsk"}, 5, 1.09198e-3},
		{Experiment{Channel: "bec"}, 0.4, 1.04607e-2},
		{Experiment{Channel: "bsc"}, 0.06, 8.22048e-3},
		{Experiment{Channel: "bsc"}, 0, 0},
		{Experiment{Channel: "bec"}, 1, 1},
	} {
		test.Code = newCode(t, codec.Config{N: 128, K: 64})
		if got := test.Limit(test.value); !(math.Abs(got-test.want) <= 1e-3*test.want) {
			t.Errorf("%s %s at %v: got %v, want %v", test.Channel, test.Modulation, test.value, got, test.want)
		}
	}
}
