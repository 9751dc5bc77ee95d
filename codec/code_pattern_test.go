package codec_test

import (
	"bytes"
	"flag"
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/ratematch"
	"github.com/polarfec/polarfec/internal/statistical"
)

func TestSchemesDropWhatTheirNamesSay(t *testing.T) {
	for scheme, want := range map[string][2][]int{
		"puncture-first":                 {{0, 1, 2, 3, 4}, nil},
		"puncture-last":                  {{11, 12, 13, 14, 15}, nil},
		"puncture-least-reliable":        {{0, 1, 2, 4, 8}, nil},
		"shorten-last":                   {nil, {11, 12, 13, 14, 15}},
		"shorten-bit-reversed":           {nil, {3, 7, 11, 13, 15}},
		"shorten-most-reliable-reversed": {nil, {7, 11, 13, 14, 15}},
		"shorten-permuted":               {nil, {7, 9, 11, 13, 15}},
		"repeat":                         {nil, nil},
	} {
		config := codec.Config{N: 11, K: 4, RateMatching: scheme}
		if scheme == "shorten-permuted" {
			config.Permutation = []int{1, 2, 3, 0}
		}
		code := mustBuild(t, config)
		requireEqual(t, scheme, [2][]int{code.Punctured(), code.Shortened()}, want)
	}
}

func TestTheDefaultSchemeFollowsTheRate(t *testing.T) {
	for _, c := range []struct {
		n, k         int
		construction string
		want         string
	}{
		{200, 100, "pw", "shorten-last"}, {200, 88, "ga", "shorten-last"}, {200, 87, "ga", "puncture-first"},
		{200, 87, "pw", "shorten-bit-reversed"}, {200, 17, "pw", "shorten-bit-reversed"}, {200, 16, "pw", "repeat"},
		{144, 80, "pw", "repeat"}, {144, 81, "pw", "shorten-last"}, {145, 80, "pw", "shorten-last"}, {128, 8, "pw", ""},
	} {
		code := mustBuild(t, codec.Config{N: c.n, K: c.k, Construction: c.construction})
		config, _ := code.Config()
		requireEqual(t, c, config.RateMatching, c.want)
		requireEqual(t, c, [2]int{code.N(), code.K()}, [2]int{c.n, c.k})
	}
}

func TestTheInformationSetAnswersToThePattern(t *testing.T) {
	build := func(infoSet, scheme string) *codec.Code {
		return mustBuild(t, codec.Config{
			N: 160, K: 64, Construction: "ga", DesignEsN0: codec.Profile{0},
			RateMatching: scheme, InfoSet: infoSet, AllowCatastrophic: true,
		})
	}
	mother := mustBuild(t, codec.Config{N: 256, K: 64, Construction: "ga", DesignEsN0: codec.Profile{0}})
	requireEqual(t, "keep", build("keep", "puncture-first").InfoPositions(), mother.InfoPositions())
	var estimates []float64
	for _, infoSet := range []string{"rebuild", "skip", "keep"} {
		estimate, _ := build(infoSet, "puncture-first").EstimateFER(4)
		estimates = append(estimates, estimate)
	}
	if !(estimates[0] < estimates[1] && estimates[1] < estimates[2] && estimates[2] >= 0.5) {
		t.Errorf("rebuild, skip and keep are estimated at %v", estimates)
	}
}

func TestEverySchemeRoundTripsAtEveryLength(t *testing.T) {
	random, kernels, constructions := rand.New(rand.NewPCG(3, 300)), codec.Kernels(), codec.Constructions()
	for n := 3; n <= 300; n++ {
		if testing.Short() && n > 17 && n%31 != 0 {
			continue
		}
		for _, scheme := range append(codec.RateMatchings(), "") {
			most := n
			if scheme == "repeat" {
				most = 1 << (bits.Len(uint(n)) - 1)
			}
			for _, k := range []int{1, max(1, most/4), most / 2, most * 5 / 6, most} {
				config := codec.Config{N: n, K: k, RateMatching: scheme, Construction: constructions[random.IntN(len(constructions))]}
				switch {
				case config.Construction == "ga" || config.Construction == "bhattacharyya":
					config.DesignEbN0 = new(2.0)
				case config.Construction == "tal-vardy":
					config.DesignErasure = codec.Profile{0.3} // its other channels take a thousand times as long
				case k > 6:
					config.K, config.CRC = k-6, "crc6"
				}
				if scheme == "shorten-permuted" {
					config.Permutation = random.Perm(bits.Len(uint(n - 1)))
				}
				for _, config.Systematic = range []bool{false, true} {
					config.BitReversed = random.IntN(2) == 0
					if config.Systematic && config.Construction == "ebch" {
						continue // which need not have that form; TestMatricesDescribeWhatIsSent has those that do
					}
					code, message := mustBuild(t, config), drawBits(random, config.K)
					options := codec.DecoderOptions{Kernel: kernels[random.IntN(len(kernels))], ListSize: 1 + 3*random.IntN(2)}
					requireCodeword(t, code, message, mustEncode(t, code, options.Kernel, message))
					requireRoundTrip(t, code, options, message)
				}
			}
		}
	}
}

var allEstimates = flag.Bool("all-estimates", false, "check the GA estimate down to 1e-3, which takes minutes")

// The codes are those of Cui et al.: designed at 3 dB, then punctured with the information set kept.
func TestTheEstimateIsCloseToExactSC(t *testing.T) {
	statistical.Test(t)
	targets := []float64{1e-1}
	if *allEstimates {
		targets = append(targets, 1e-2, 1e-3)
	}
	middle := []ratematch.Draw{{Ranges: [][]int{{96, 160}}, BitReversed: true}}
	split := []ratematch.Draw{{Count: 64, Ranges: [][]int{{0, 128}, {384, 512}}, BitReversed: true}, {Ranges: [][]int{{128, 384}}, BitReversed: true}}
	for _, config := range []codec.Config{
		{N: 256, K: 93},
		{N: 226, K: 93, RateMatching: "puncture-random", PunctureDraws: middle},
		{N: 384, K: 192, RateMatching: "puncture-random", PunctureDraws: split},
	} {
		config.Construction, config.DesignEbN0, config.InfoSet = "ga", new(3.0), "keep"
		code := mustBuild(t, config)
		for i, target := range targets {
			errors := []int{3000, 1000, 700}[i]
			ebn0, estimate := 0.0, 1.0
			for estimate > target {
				ebn0 += 0.05
				estimate, _ = code.EstimateFER(ebn0)
			}
			simulated := simulateExactSC(t, code, ebn0, errors)
			t.Logf("%v at %.2f dB: estimate %.3g, simulated %.3g, ratio %.2f", code, ebn0, estimate, simulated, estimate/simulated)
			if math.Abs(estimate/simulated-1) > 0.25 {
				t.Error("the estimate is more than 25 % off")
			}
		}
	}
}

func simulateExactSC(t *testing.T, code *codec.Code, ebn0 float64, wanted int) float64 {
	const batch = 200
	random, mean := rand.New(rand.NewPCG(5, 5)), 4*math.Pow(10, ebn0/10)*float64(code.K())/float64(code.N())
	messages := drawBits(random, batch*code.K())
	codewords := mustEncode(t, code, "", messages)
	llrs := make([]float32, len(codewords))
	frames, wrong := 0, 0
	for ; wrong < wanted; frames += batch {
		for i, bit := range codewords {
			llrs[i] = float32(mean*(1-2*float64(bit)) + math.Sqrt(2*mean)*random.NormFloat64())
		}
		decoded, _ := mustDecode(t, code, codec.DecoderOptions{Arithmetic: "exact"}, llrs)
		for at := 0; at < len(decoded); at += code.K() {
			if !bytes.Equal(decoded[at:][:code.K()], messages[at:][:code.K()]) {
				wrong++
			}
		}
	}
	return float64(wrong) / float64(frames)
}
