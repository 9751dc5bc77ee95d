package sim

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/polarfec/polarfec/codec"
)

// flips is a BSC whose probability is the point plus some more.
type flips struct{ more float64 }

func (f flips) Transmit(llrs []float32, codewords []byte, point float64, random *rand.Rand) error {
	for i := range codewords {
		if random.Float64() < point+f.more {
			codewords[i] ^= 1
		}
		llrs[i] = 1 - 2*float32(codewords[i])
	}
	return nil
}

type channelFunc func(llrs []float32) error

func (f channelFunc) Transmit(llrs []float32, _ []byte, _ float64, _ *rand.Rand) error {
	return f(llrs)
}

func TestAnOwnChannelMatchesTheory(t *testing.T) {
	e := Experiment{Code: newCode(t, codec.Config{N: 3, K: 1, RateMatching: "repeat"}), Channel: "flips", OwnChannel: flips{}, Points: []float64{0.1, 0.3, 0.2}, MaxErrors: 1000}
	c := complete(t, e, 1)
	for _, p := range c.Points {
		near(t, "two flips or three", p.FrameErrors, p.Frames, p.Value*p.Value*(3-2*p.Value))
	}
	if !slices.Equal(valuesRun(c), e.Points) || c.Experiment.Channel != "own:flips" || !math.IsNaN(c.Experiment.Limit(0.1)) {
		t.Errorf("%s ran %v", c.Experiment.Channel, valuesRun(c))
	}
	sameCounts(t, "more threads", complete(t, e, 3), c)

	e.Points, e.Probability, e.TargetFER = nil, []float64{0.3}, 0.028
	if got, _ := complete(t, e, 0).Threshold(); math.Abs(got.Value-0.1) > 0.005 {
		t.Errorf("the search found %+v", got)
	}
}

func TestOnlyTheSameChannelResumes(t *testing.T) {
	short := small(t)
	short.OwnChannel, short.EbN0, short.Points, short.MaxFrames = flips{}, nil, []float64{0.05}, 77
	path, long := save(t, "own.json", complete(t, short, 0)), short
	long.Points, long.MaxFrames = []float64{0.1, 0.05}, 900
	resumed := must(Resume(path, long))(t)[0]
	if counts(resumed)[0.05].Frames != 77 {
		t.Fatal("the counts were lost")
	}
	sameCounts(t, "a run that was cut off inside a chunk", finish(t, resumed, 0), complete(t, long, 0))

	long.OwnChannel = flips{more: 0.002}
	if _, err := Resume(path, long); err == nil || !strings.Contains(err.Error(), "its channel gave other LLRs") {
		t.Errorf("got %v", err)
	}
	unfinished := must(Load(save(t, "unrun.json", must(NewCurve(long))(t))))(t)[0]
	if err := unfinished.Run(t.Context(), 1, nil); err == nil || !strings.Contains(err.Error(), "run that program") {
		t.Errorf("got %v", err)
	}
}

func TestTheFaultsOfAnOwnChannelAreReported(t *testing.T) {
	for cause, channel := range map[string]channelFunc{
		"the cable is out":        func([]float32) error { return errors.New("the cable is out") },
		"NaN or no LLR for bit 3": func(llrs []float32) error { clear(llrs[:3]); return nil },
	} {
		if _, err := NewCurve(Experiment{Code: newCode(t, uncoded), OwnChannel: channel, EbN0: []float64{1}}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error with %q", err, cause)
		}
	}
}

// levels sends each bit as one of two values, in Gaussian noise. The point multiplies the result.
type levels [2]float64

func (l levels) Transmit(llrs []float32, codewords []byte, point float64, random *rand.Rand) error {
	for i, bit := range codewords {
		llrs[i] = float32(point * (l[bit] + random.NormFloat64()))
	}
	return nil
}

func TestAChannelWithTheWrongSignIsRefused(t *testing.T) {
	for _, test := range []struct {
		channel levels
		points  []float64
		refused bool
	}{
		{levels{-1, 1}, []float64{1}, true},
		{levels{-1, 1}, []float64{0, 1e-6}, true},
		{levels{1, 255}, []float64{1}, true},
		{levels{0, 1}, []float64{1}, true},
		{levels{1, -1}, []float64{1}, false},
		{levels{1, -1}, []float64{-1, 1}, false},
		{levels{0, 0}, []float64{1e3}, false},
		{levels{50, 50}, []float64{1}, false},
	} {
		for _, config := range []codec.Config{{N: 256, K: 1}, {N: 256, K: 128}} {
			for seed := range uint64(2) {
				_, err := NewCurve(Experiment{Code: newCode(t, config), OwnChannel: test.channel, Points: test.points, Seed: seed})
				if (err != nil) != test.refused || err != nil && !strings.Contains(err.Error(), "negate them") {
					t.Errorf("%+v with k = %d: got %v", test, config.K, err)
				}
			}
		}
	}
}

// hardware has its own randomness.
type hardware struct{ random *rand.Rand }

func (h hardware) Transmit(llrs []float32, codewords []byte, point float64, _ *rand.Rand) error {
	return flips{}.Transmit(llrs, codewords, point, h.random)
}

func TestAChannelThatDoesNotRepeatResumesOnlyOnTrust(t *testing.T) {
	e := small(t)
	e.OwnChannel, e.EbN0, e.Points = hardware{rand.New(rand.NewPCG(1, 1))}, nil, []float64{0.05}
	must(Resume(save(t, "unrun.json", must(NewCurve(e))(t)), e))(t)

	file := must(Open(save(t, "run.json", complete(t, e, 1))))(t)
	defer file.Close()
	for _, take := range []func(...Experiment) ([]*Curve, error){file.Resume, file.Append} {
		if _, err := take(e); err == nil || !strings.Contains(err.Error(), "trust_channel") {
			t.Errorf("got %v", err)
		}
	}
	if file.TrustChannel = true; !must(file.Resume(e))(t)[0].Done() {
		t.Error("the counts were lost")
	}
}
