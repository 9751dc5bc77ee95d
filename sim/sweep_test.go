package sim

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/statistical"
)

// repetition has the error rate of uncoded BPSK, which is 1e-2 at this Eb/N0.
var repetition = codec.Config{N: 2, K: 1}

const repetitionThreshold = 4.3232

func TestSearchFindsTheKnownThreshold(t *testing.T) {
	for _, start := range [][]float64{nil, {-10}, {4.33}, {12}} {
		c := complete(t, Experiment{Code: newCode(t, repetition), EbN0: start, TargetFER: 1e-2, MaxErrors: 400}, 0)
		got, ok := c.Threshold()
		if margin := got.High - got.Value; !ok || margin > 0.3 || math.Abs(got.Value-repetitionThreshold) > 2*margin {
			t.Errorf("from %v: got %+v, %v", start, got, ok)
		}
	}
}

// Of a bit that is sent twice, a frame is lost if both copies are erased, or with the chance of one flip.
func TestSearchFindsAKnownProbability(t *testing.T) {
	statistical.Test(t)
	for channel, want := range map[string]float64{"bec": 0.1, "bsc": 0.01} {
		for _, start := range [][]float64{nil, {0}, {0.02}, {0.5}} {
			c := complete(t, Experiment{Code: newCode(t, repetition), Channel: channel, Probability: start, TargetFER: 1e-2, MaxErrors: 400}, 0)
			got, ok := must(Load(save(t, "search.json", c)))(t)[0].Threshold()
			if width := got.High - got.Low; !ok || !(got.Low < got.Value && got.Value < got.High) || width > 0.3*want || math.Abs(got.Value-want) > width {
				t.Errorf("%s from %v: got %+v, %v", channel, start, got, ok)
			}
		}
	}
}

// At a probability of 0.11, density evolution bounds this code's frame error rate by 0.0256, and 0.023 was measured.
func TestSearchAndSweepOnTheBSC(t *testing.T) {
	e := Experiment{Code: newCode(t, codec.Config{N: 1024, K: 320}), Channel: "bsc", TargetFER: 0.023, MaxErrors: 150}
	if got, _ := complete(t, e, 0).Threshold(); math.Abs(got.Value-0.11) > 0.002 {
		t.Errorf("got %+v", got)
	}
	e.TargetFER, e.MinFER, e.MaxErrors = 0, 0.023, 20
	if run := valuesRun(complete(t, e, 0)); run[0] < 0.15 || math.Abs(run[len(run)-1]-0.105) > 0.01 {
		t.Errorf("the sweep ran %v", run)
	}
}

// This curve is shallow, and the search starts near the target, so it has no slope unless it goes for one.
func TestThresholdIntervalsCover(t *testing.T) {
	statistical.Test(t)
	const runs = 400
	covered := 0
	for seed := range uint64(runs) {
		got, _ := complete(t, Experiment{Code: newCode(t, repetition), TargetFER: 1e-2, Seed: seed}, 1).Threshold()
		if got.Low <= repetitionThreshold && repetitionThreshold <= got.High {
			covered++
		}
	}
	if covered < 0.95*runs {
		t.Errorf("%d of %d intervals hold the true threshold", covered, runs)
	}
}

func TestASearchMeasuresAPointWellAboveItsTarget(t *testing.T) {
	c := complete(t, Experiment{Code: newCode(t, repetition), EbN0: []float64{4.3}, TargetFER: 1e-2}, 0)
	if worst := c.Points[0].FER().Value; worst < math.E*1e-2 {
		t.Errorf("the highest rate is %v", worst)
	}
}

func TestASweepSaysThatTheDefaultFramesWereTooFew(t *testing.T) {
	for _, test := range []struct {
		Experiment
		errors int64
		want   string
	}{
		{Experiment{MinFER: 1e-9}, 0, "short of min_fer 1e-09"},
		{Experiment{MinBER: 1e-9}, 0, "short of min_ber 1e-09"},
		{Experiment{MinFER: 1e-6}, 0, ""},
		{Experiment{MinFER: 1e-6}, 9, ""},
		{Experiment{MinFER: 1e-9, MaxFrames: 1000}, 0, ""},
		{Experiment{}, 0, ""},
	} {
		test.Code, test.EbN0 = newCode(t, repetition), []float64{20}
		c := must(NewCurve(test.Experiment))(t)
		c.Points[0].Counts = Counts{Frames: c.Experiment.MaxFrames, FrameErrors: test.errors}
		c.advance()
		if got := c.Shortfall(); !strings.Contains(got, test.want) || (got == "") != (test.want == "") {
			t.Errorf("got %q, want %q", got, test.want)
		}
	}
}

func TestSearchEndsWhenNoSNRIsEnough(t *testing.T) {
	hopeless := codec.Config{N: 7, InfoPositions: []int{0, 7}, Punctured: []int{0}, AllowCatastrophic: true}
	for _, e := range []Experiment{
		{Code: newCode(t, hopeless), TargetFER: 0.1, MaxErrors: 20},
		{Code: newCode(t, hopeless), Channel: "bec", TargetFER: 0.1, MaxErrors: 20},
		{Code: newCode(t, repetition), Channel: "bsc", TargetFER: 0.9, MaxErrors: 100},
		{Code: newCode(t, repetition), TargetFER: 0.9, MaxErrors: 100}, // guessing does better
	} {
		if got, ok := complete(t, e, 0).Threshold(); ok {
			t.Errorf("%s: got %+v", e.Name(), got)
		}
	}
}

func valuesRun(c *Curve) (values []float64) {
	for _, p := range c.Finished() {
		values = append(values, p.Value)
	}
	return values
}

func TestSweepsGoFromBadToGoodAndEndLowEnough(t *testing.T) {
	for _, test := range []struct {
		Experiment
		want []float64
	}{
		{Experiment{EbN0: []float64{6, 0, 9, 3}, MinFER: 1e-2}, []float64{0, 3, 6}},
		{Experiment{EbN0: []float64{6, 0, 9, 3}, MinBER: 5e-2}, []float64{0, 3}},
		{Experiment{Channel: "bec", Probability: []float64{0.01, 0.2, 0.6}, MinFER: 0.1}, []float64{0.6, 0.2}},
	} {
		test.Code, test.MaxFrames = newCode(t, repetition), 5000
		if got := valuesRun(complete(t, test.Experiment, 0)); !slices.Equal(got, test.want) {
			t.Errorf("got %v, want %v", got, test.want)
		}
	}
}

func TestAnAutomaticSweepCoversTheWaterfall(t *testing.T) {
	c := complete(t, Experiment{Code: newCode(t, codec.Config{N: 32, K: 16}), MaxErrors: 10}, 0)
	rate := func(i int) float64 { return c.Points[i].FER().Value }
	if last := len(c.Points) - 1; rate(0) < 0.1 || rate(last-1) < 1e-3 || rate(last) >= 1e-3 || c.Points[1].Value-c.Points[0].Value != 0.5 {
		t.Errorf("got %v", counts(c))
	}
}

func TestRedesignIsTheCodeDesignedForThePoint(t *testing.T) {
	config := codec.Config{N: 200, K: 100, Construction: "ga", DesignEbN0: new(-8.0)}
	e := Experiment{Code: newCode(t, config), EbN0: []float64{2}, MaxFrames: 500}
	fixed := complete(t, e, 0)
	e.Redesign = true
	redesigned := complete(t, e, 0)
	config.DesignEbN0 = new(2.0)
	e.Code, e.Redesign = newCode(t, config), false
	sameCounts(t, "redesign", redesigned, complete(t, e, 0))
	if fixed.Points[0].FrameErrors <= redesigned.Points[0].FrameErrors {
		t.Error("a design for -8 dB is as good as one for the channel")
	}
}

func TestBadExperimentsAreRefused(t *testing.T) {
	nan, one := math.NaN(), []float64{0.1}
	for cause, e := range map[string]Experiment{
		"unknown channel":       {Channel: "rician"},
		"unknown modulation":    {Modulation: "8psk"},
		"has no modulation":     {Channel: "bec", Modulation: "bpsk", Probability: one},
		"not by SNR":            {Channel: "bsc", EbN0: one},
		"takes ebn0 or esn0":    {Probability: one},
		"both ebn0 and esn0":    {EbN0: one, EsN0: one},
		"ebn0 NaN is outside":   {EbN0: []float64{nan}},
		"esn0 101 is outside":   {EsN0: []float64{101}},
		"outside 0 to 0.5":      {Channel: "bsc", Probability: []float64{0.6}},
		"in the sweep twice":    {EbN0: []float64{1, 2, 1}},
		"the limit is 1000":     {EbN0: make([]float64, MaxPoints+1)},
		"min_fer NaN":           {MinFER: nan},
		"min_ber -1":            {MinBER: -1},
		"target_fer 1 ":         {TargetFER: 1},
		"which way":             {OwnChannel: flips{}, Points: one, TargetFER: 0.1},
		"starts from one":       {EbN0: []float64{1, 2}, TargetFER: 0.1},
		"asks for a search":     {MinFER: 0.1, TargetFER: 0.1},
		"step 1e-09":            {Step: 1e-9},
		"lists the points":      {EbN0: one, Step: 1},
		"max_errors -1":         {MaxErrors: -1},
		"max_frames -1":         {MaxFrames: -1},
		"max_seconds +Inf":      {MaxSeconds: math.Inf(1)},
		"too few to see":        {TargetFER: 1e-3, MaxFrames: 10},
		"redesign needs":        {Redesign: true},
		"unknown demapper":      {Demapper: "best"},
		"unknown interleaver":   {Interleaver: "block"},
		"awgn and rayleigh":     {Channel: "bsc", Interleaver: "random"},
		"one for each of the 2": {SNROffsets: one},
		"holds NaN":             {SNROffsets: []float64{0, nan}},
		"share a qpsk symbol":   {Modulation: "qpsk", SNROffsets: []float64{0, 1}},
		"of your own: awgn":     {Points: one},
		"needs its points":      {OwnChannel: flips{}},
		"which is not given":    {Channel: "own:flips", Points: one},
		"redesign cannot know":  {OwnChannel: flips{}, Points: one, Redesign: true},
		"list size 5000":        {Decoder: codec.DecoderOptions{ListSize: 5000}},
	} {
		e.Code = newCode(t, repetition)
		if _, err := NewCurve(e); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error with %q", err, cause)
		}
	}
	if _, err := NewCurve(Experiment{}); err == nil {
		t.Error("an experiment with no code was accepted")
	}
}
