package codec_test

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/construct"
	"github.com/polarfec/polarfec/codec/nr"
	"github.com/polarfec/polarfec/internal/statistical"
)

func talVardy(t *testing.T, config codec.Config) construct.Ranking {
	t.Helper()
	config.Construction = "tal-vardy"
	ranking, err := codec.Rank(config)
	if err != nil {
		t.Fatalf("%+v: %v", config, err)
	}
	return ranking
}

func sumOfBest(r construct.Ranking, k int) (sum float64) {
	for _, input := range r.Order[len(r.Order)-k:] {
		sum += r.Weights[input]
	}
	return sum
}

func expectWithin(t *testing.T, what string, got, low, high float64) {
	t.Helper()
	if !(got >= low && got <= high) {
		t.Errorf("%s is %.6g, not from %.6g to %.6g", what, got, low, high)
	}
}

// The values come from enumerating all error patterns.
func TestTalVardyIsExactOnShortCodes(t *testing.T) {
	for _, want := range [][]float64{
		{0.431494, 0.314925, 0.314925, 0.100000, 0.314925, 0.088338, 0.065013, 0.003892},
		{
			0.490614, 0.431494, 0.431494, 0.235066, 0.431494, 0.216710, 0.180000, 0.030992,
			0.431494, 0.207261, 0.161068, 0.021889, 0.121573, 0.012415, 0.007753, 0.000067,
		},
	} {
		for i, got := range talVardy(t, codec.Config{N: len(want), DesignFlip: codec.Profile{0.11}}).Weights {
			expectWithin(t, fmt.Sprintf("input %d of %d", i, len(want)), got, want[i]-5e-7, want[i]+5e-7)
		}
	}
}

// A separate program with the paper's own merge gave the high ends with 32 outputs.
// With 128 it came within 0.3 % of its result for 64, and the low ends are 0.3 % below that.
func TestTalVardyIsATightBound(t *testing.T) {
	r := talVardy(t, codec.Config{N: 1024, DesignFlip: codec.Profile{0.11}})
	expectWithin(t, "the sum for k = 256", sumOfBest(r, 256), 1.890e-4, 1.948e-4)
	expectWithin(t, "the sum for k = 320", sumOfBest(r, 320), 1.271e-2, 1.291e-2)
	expectWithin(t, "the sum for k = 384", sumOfBest(r, 384), 0.2430, 0.2452)
}

// That program gave 6.925e-5 with 16 outputs.
func TestTalVardyOnTheLongestCode(t *testing.T) {
	statistical.Test(t) // for its half a minute
	sum := sumOfBest(talVardy(t, codec.Config{N: 1 << 20, DesignFlip: codec.Profile{0.11}}), 445340)
	t.Logf("the bound is %.4g", sum)
	expectWithin(t, "the sum", sum, 1.25e-6, 1.35e-6)
}

// bruteForce returns how often the best guess at each input is wrong, given those before it, if the
// bits at some codeword positions are sent over BSCs. The inputs of the shortened positions are 0.
func bruteForce(length int, sent []int, flips []float64, shortened int) []float64 {
	errs := make([]float64, length)
	for received := range 1 << len(sent) {
		// By symmetry, the inputs before the one in question may be taken as zeros.
		chances := make([][2]float64, length)
		for u := range 1 << length {
			word := 0
			for j := range length {
				for i := range length {
					if i&j == j {
						word ^= u >> i & 1 << j
					}
				}
			}
			if word&shortened != 0 {
				continue
			}
			chance := 1.0
			for at, position := range sent {
				if word>>position&1 == received>>at&1 {
					chance *= 1 - flips[at]
				} else {
					chance *= flips[at]
				}
			}
			for i := range min(bits.TrailingZeros(uint(u))+1, length) {
				chances[i][u>>i&1] += chance
			}
		}
		for i, c := range chances {
			errs[i] += min(c[0], c[1]) / float64(int(1)<<bits.OnesCount(uint((1<<length-1)>>i<<i&^shortened)))
		}
	}
	return errs
}

func TestTalVardySeesEachTransmittedBit(t *testing.T) {
	flips := []float64{0.02, 0.3, 0.11, 0.07, 0.2, 0.01, 0.15, 0.4, 0.09, 0.25}
	for name, c := range map[string]struct {
		config    codec.Config
		sent      []int
		shortened int
	}{
		"plain":        {codec.Config{}, []int{0, 1, 2, 3, 4, 5, 6, 7}, 0},
		"bit-reversed": {codec.Config{BitReversed: true}, []int{0, 4, 2, 6, 1, 5, 3, 7}, 0},
		"punctured":    {codec.Config{Punctured: []int{1, 4}}, []int{0, 2, 3, 5, 6, 7}, 0},
		"both":         {codec.Config{Punctured: []int{0}, Shortened: []int{3, 7}}, []int{1, 2, 4, 5, 6}, 1<<3 | 1<<7},
		"repeated":     {codec.Config{RateMatching: "repeat"}, []int{0, 1, 2, 3, 4, 5, 6, 7, 0, 1}, 0},
	} {
		c.config.N, c.config.DesignFlip = len(c.sent), flips[:len(c.sent)]
		got := talVardy(t, c.config).Weights
		for i, want := range bruteForce(8, c.sent, flips, c.shortened) {
			expectWithin(t, fmt.Sprint(name, " input ", i), got[i], want*(1-1e-9), want*(1+1e-9))
		}
	}
}

func TestTalVardyIsExactOnTheErasureChannel(t *testing.T) {
	config := codec.Config{N: 3000, K: 1000, Construction: "bhattacharyya", DesignErasure: codec.Profile{0.3}}
	exact, err := codec.Rank(config)
	if err != nil {
		t.Fatal(err)
	}
	for i, got := range talVardy(t, config).Weights {
		if want := exact.Weights[i] / 2; math.Abs(got-want) > 1e-9*want+1e-305 {
			t.Fatalf("input %d has %v, not %v", i, got, want)
		}
	}
}

// The first input is the XOR of all bits, and the last is a repetition code.
func TestTalVardyOnAWGNMeetsTheClosedForms(t *testing.T) {
	const n = 64
	for _, db := range []float64{-10, -2, 7} {
		esn0 := math.Pow(10, db/10)
		got := talVardy(t, codec.Config{N: n, DesignEsN0: codec.Profile{db}}).Weights
		first, last := (1-math.Pow(math.Erf(math.Sqrt(esn0)), n))/2, math.Erfc(math.Sqrt(n*esn0))/2
		expectWithin(t, fmt.Sprint("the first at ", db), got[0], first*(1-1e-8), first*(1+1e-8))
		if last > 1e-30 {
			expectWithin(t, fmt.Sprint("the last at ", db), got[n-1], last, 1.2*last)
		}
	}
}

// Chances that round to 0 or to a half must still be ranked.
func TestTalVardyObeysThePartialOrder(t *testing.T) {
	statistical.Test(t)
	const n = 512
	pairs, _ := construct.MinimalPairs(n)
	for _, config := range []codec.Config{
		{DesignFlip: codec.Profile{1e-200}}, {DesignFlip: codec.Profile{1e-4}}, {DesignFlip: codec.Profile{0.11}}, {DesignFlip: codec.Profile{0.4999}},
		{DesignEsN0: codec.Profile{-300}}, {DesignEsN0: codec.Profile{0}}, {DesignEsN0: codec.Profile{10}},
	} {
		config.N = n
		r := talVardy(t, config)
		places := make([]int, n)
		for place, input := range r.Order {
			places[input] = place
			if place > 0 && r.Weights[input] > r.Weights[r.Order[place-1]]*(1+1e-9) {
				t.Fatalf("%+v: the weights rise at place %d", config, place)
			}
		}
		for _, pair := range pairs {
			if places[pair[0]] > places[pair[1]] {
				t.Errorf("%v%v ranks %d above %d: %v and %v", config.DesignFlip, config.DesignEsN0, pair[0], pair[1], r.Weights[pair[0]], r.Weights[pair[1]])
				break
			}
		}
	}
}

func TestSamplesStandForTheirChannel(t *testing.T) {
	statistical.Test(t)
	const n, k = 256, 100
	random, gaussian := rand.New(rand.NewPCG(1, 2)), make([]float64, 200_000)
	for i := range gaussian {
		gaussian[i] = 37 * (1 + random.NormFloat64()/math.Sqrt2) // 0 dB, at a scale that is far from true
	}
	for name, c := range map[string]struct {
		llrs      []float64
		same      codec.Config
		tolerance float64
	}{
		"awgn": {gaussian, codec.Config{DesignEsN0: codec.Profile{0}}, 0.3},
		"bsc":  {slices.Concat(slices.Repeat([]float64{5}, 95), slices.Repeat([]float64{-5}, 5)), codec.Config{DesignFlip: codec.Profile{0.05}}, 1e-3},
		"bec":  {slices.Repeat([]float64{0, 127, 127, 0, 127}, 20), codec.Config{DesignErasure: codec.Profile{0.4}}, 1e-9},
	} {
		c.same.N = n
		want := sumOfBest(talVardy(t, c.same), k)
		got := sumOfBest(talVardy(t, codec.Config{N: n, DesignLLRs: c.llrs}), k)
		expectWithin(t, name, got, want*(1-c.tolerance), want*(1+c.tolerance))
	}
}

// A transmitter and a receiver must agree, so this runs on every architecture, with and without fused multiply-add.
func TestTalVardyIsTheSameOnEveryMachine(t *testing.T) {
	random, samples := rand.NewPCG(1, 2), make([]float64, 5000)
	for i := range samples {
		samples[i] = float64(int(random.Uint64()%100+random.Uint64()%100)-40) / 8
	}
	digest := sha256.New()
	for _, config := range []codec.Config{
		{N: 2048, DesignFlip: codec.Profile{0.02}},
		{N: 100, K: 30, DesignEbN0: new(1.5)},
		{N: 150, K: 10, DesignErasure: codec.Profile{0.6}, RateMatching: "repeat"},
		{N: 64, DesignLLRs: samples},
	} {
		r := talVardy(t, config)
		fmt.Fprint(digest, r.Order)
		if err := binary.Write(digest, binary.LittleEndian, r.Weights); err != nil {
			t.Fatal(err)
		}
	}
	if got := fmt.Sprintf("%.6x", digest.Sum(nil)); got != "ce1ec5ab911c" {
		t.Errorf("the digest is %s", got)
	}
}

func TestProgressRisesAndTheContextEndsTheWork(t *testing.T) {
	config := codec.Config{N: 2048, K: 1000, Construction: "tal-vardy", DesignFlip: codec.Profile{0.08}}
	var shares []float64
	if _, err := codec.NewContext(t.Context(), config, func(share float64) { shares = append(shares, share) }); err != nil {
		t.Fatal(err)
	}
	if len(shares) < 5 || !slices.IsSorted(shares) || shares[0] > 0.5 || shares[len(shares)-1] != 1 {
		t.Errorf("the progress was %v", shares)
	}
	ctx, cancel := context.WithCancel(t.Context())
	calls := 0
	if _, err := codec.NewContext(ctx, config, func(float64) { calls++; cancel() }); !errors.Is(err, context.Canceled) || calls != 1 {
		t.Errorf("got %v after %d reports", err, calls)
	}
}

func TestBadDesignChannelsAreRefused(t *testing.T) {
	for want, config := range map[string]codec.Config{
		"design_flip must be from 0 to 0.5":       {DesignFlip: codec.Profile{0.6}},
		"design_flip has 2 values":                {DesignFlip: codec.Profile{0.1, 0.2}},
		"give design_ebn0 or design_flip":         {DesignFlip: codec.Profile{0.1}, DesignEbN0: new(1.0)},
		"design_llrs is empty":                    {DesignLLRs: []float64{}},
		"design_llrs must be finite":              {DesignLLRs: []float64{1, math.NaN()}},
		"design_llrs has only positive values":    {DesignLLRs: slices.Repeat([]float64{1, 2}, 500)},
		"negate each LLR whose bit was a 1":       {DesignLLRs: slices.Repeat([]float64{3, -3}, 500)},
		"applies only with construction tal-vard": {DesignFlip: codec.Profile{0.1}, Construction: "ga"},
	} {
		config.N, config.K, config.Construction = 16, 8, cmp.Or(config.Construction, "tal-vardy")
		if _, err := codec.New(config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func estimate(t *testing.T, code *codec.Code, channel codec.Channel) float64 {
	t.Helper()
	fer, err := code.EstimateFEROn(t.Context(), channel, nil)
	if err != nil {
		t.Fatal(err)
	}
	return fer
}

// Cui et al. treat a punctured bit as one whose SNR is nothing.
func TestOffsetsFollowTheTransmittedBits(t *testing.T) {
	mother := codec.Config{N: 64, K: 20, BitReversed: true}
	offsets := make([]float64, 64)
	offsets[1], offsets[2] = -300, -300
	punctured := mother
	punctured.N, punctured.Punctured, punctured.InfoSet = 62, []int{32, 16}, "keep"
	want := estimate(t, mustBuild(t, punctured), codec.Channel{EbN0: 3 + 10*math.Log10(62.0/64)})
	expectWithin(t, "the estimate", estimate(t, mustBuild(t, mother), codec.Channel{EbN0: 3, SNROffsets: offsets}), want*(1-1e-9), want*(1+1e-9))

	// Each of two segments has its own half of the offsets.
	uci, err := nr.New(nr.Config{Channel: "uci", A: 400, E: 1200})
	if err != nil {
		t.Fatal(err)
	}
	halves := slices.Concat(slices.Repeat([]float64{0}, 600), slices.Repeat([]float64{0.5}, 600))
	want = 1 - math.Sqrt((1-estimate(t, uci, codec.Channel{EbN0: 2}))*(1-estimate(t, uci, codec.Channel{EbN0: 2.5})))
	expectWithin(t, "that of two segments", estimate(t, uci, codec.Channel{EbN0: 2, SNROffsets: halves}), want*(1-1e-9), want*(1+1e-9))
}

func TestBadChannelsHaveNoEstimate(t *testing.T) {
	code := mustBuild(t, codec.Config{N: 4, K: 2})
	for want, channel := range map[string]codec.Channel{
		"snr_offsets has 3 values":          {SNROffsets: []float64{0, 0, 0}},
		"snr_offsets must be from":          {SNROffsets: []float64{0, 0, 0, math.NaN()}},
		"probability is for":                {Probability: 0.1},
		"probability must be from 0 to 0.5": {Name: "bsc", Probability: 0.6},
		"takes a probability":               {Name: "bec", EbN0: 1},
		"give samples of it":                {Name: "rayleigh"},
		"llrs describes the whole channel":  {Name: "bsc", LLRs: []float64{1}},
		"llrs has only positive":            {LLRs: []float64{1}},
	} {
		if _, err := code.EstimateFEROn(t.Context(), channel, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
