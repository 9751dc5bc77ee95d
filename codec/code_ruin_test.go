package codec_test

import (
	"errors"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/positions"
	"github.com/polarfec/polarfec/internal/statistical"
)

// requireRefusal checks that a code is refused with some words, unless it is insisted on. No words mean no refusal.
func requireRefusal(t *testing.T, config codec.Config, words string) {
	t.Helper()
	if words != "" {
		_, err := codec.New(config)
		requireError(t, err, words)
		requireError(t, err, "allow_catastrophic")
		config.AllowCatastrophic = true
	}
	got := strings.Join(mustBuild(t, config).Warnings(), "\n")
	if !strings.Contains(got, words) || words == "" && got != "" {
		t.Errorf("%v warns %q, not %q", mustBuild(t, config), got, words)
	}
}

func mapped(list []int, change func(int) int) (changed []int) {
	for _, position := range list {
		changed = append(changed, change(position))
	}
	return changed
}

func TestCommonSlipsInPositionsAreNamed(t *testing.T) {
	for _, n := range []int{32, 256, 1024} {
		for _, k := range []int{n / 5, n / 2, n * 4 / 5} {
			for _, construction := range []string{"pw", "ga", "nr"} {
				good := codec.Config{N: n, K: k, Construction: construction}
				code, order := mustBuild(t, good), must(codec.Rank(good)).Order
				requireRefusal(t, codec.Config{N: n, K: k, Order: order}, "")
				ranks := make([]int, n)
				for rank, position := range order {
					ranks[position] = rank
				}
				if n > 32 { // in shorter codes the two are much alike
					requireRefusal(t, codec.Config{N: n, K: k, Order: ranks}, "each input's rank")
				}
				slices.Reverse(order)
				requireRefusal(t, codec.Config{N: n, K: k, Order: order}, "seems reversed")
				requireRefusal(t, codec.Config{N: n, InfoPositions: code.FrozenPositions()}, "swapped")
				requireRefusal(t, codec.Config{N: n, InfoPositions: append(code.InfoPositions(), 0)}, "pandas")
				requireRefusal(t, codec.Config{N: n, FrozenPositions: mapped(code.FrozenPositions(), func(i int) int { return i + 1 })}, "count from 1")
				reversed := mapped(code.InfoPositions(), func(i int) int { return int(bits.Reverse16(uint16(i)) >> bits.LeadingZeros16(uint16(n-1))) })
				if n > 32 { // shorter codes are nearly their own reversal
					requireRefusal(t, codec.Config{N: n, InfoPositions: reversed}, "bit-reversed")
				}
			}
		}
	}
}

func TestGoodPositionsAreNeverRefused(t *testing.T) {
	statistical.Test(t)
	for n := 9; n < 300; n += 7 {
		for _, matching := range []string{"puncture-first", "shorten-last", "shorten-bit-reversed"} {
			for _, construction := range []string{"pw", "bhattacharyya", "reed-muller", "nr"} {
				for _, k := range []int{n / 5, n / 2, n * 4 / 5} {
					explicit, _ := mustBuild(t, codec.Config{N: n, K: k, Construction: construction, RateMatching: matching}).Explicit()
					explicit.AllowCatastrophic = false
					requireRefusal(t, explicit, "")
				}
			}
		}
	}
}

func TestASlipIsRefusedUnderRateMatching(t *testing.T) {
	order := mapped(must(codec.Rank(codec.Config{N: 1024})).Order, func(i int) int { return positions.Reverse(i, 1024) })
	requireRefusal(t, codec.Config{N: 898, K: 512, Order: order, Punctured: positions.Span(0, 126)}, "bit-reversed")
	requireRefusal(t, codec.Config{N: 898, K: 512, Order: order}, "bit-reversed")
}

func TestASetThatSuitsItsPatternIsNoSlip(t *testing.T) {
	spread := mapped(positions.Span(0, 102), func(i int) int { return positions.Reverse(i, 256) })
	for ebn0 := 0.0; ebn0 < 10; ebn0 += 0.2 {
		good := mustBuild(t, codec.Config{N: 154, K: 105, Punctured: spread, Construction: "ga", DesignEbN0: &ebn0})
		requireRefusal(t, codec.Config{N: 154, Punctured: spread, InfoPositions: good.InfoPositions()}, "")
	}
}

func TestRandomSetsAndPACProfilesAreNoSlips(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for _, n := range []int{64, 128, 512} {
		for k := 4; k <= n-4; k += n / 32 {
			order := random.Perm(n)
			requireRefusal(t, codec.Config{N: n, InfoPositions: order[:k]}, "")
			requireRefusal(t, codec.Config{N: n, K: k, Order: order}, "")
			// The heaviest rows, and of the lightest weight either any or the earliest.
			for _, ties := range [][]int{order, slices.Sorted(slices.Values(order))} {
				slices.SortStableFunc(ties, func(a, b int) int { return bits.OnesCount(uint(b)) - bits.OnesCount(uint(a)) })
				requireRefusal(t, codec.Config{N: n, InfoPositions: ties[:k], Convolution: "133"}, "")
			}
		}
	}
}

func TestASlipIsRefusedBesideDynamicFrozenBits(t *testing.T) {
	frozen := mustBuild(t, codec.Config{N: 64, K: 32}).FrozenPositions()
	requireRefusal(t, codec.Config{N: 64, InfoPositions: frozen, DynamicFrozen: []codec.Constraint{{Position: 63, Sources: []int{0}}}}, "swapped")
}

func TestPuncturingThatRuinsTheDefaultOrderIsRefused(t *testing.T) {
	for _, config := range []codec.Config{{N: 600, K: 300}, {N: 1200, K: 900}} {
		config.CRC, config.RateMatching = "crc11", "puncture-first"
		_, err := codec.New(config)
		requireError(t, err, "give construction ga, or pw")
		insisted := config
		insisted.AllowCatastrophic, config.Construction = true, "pw"
		requireEqual(t, config, mustBuild(t, insisted).InfoPositions(), mustBuild(t, config).InfoPositions())
	}
	mustBuild(t, codec.Config{N: 900, K: 450, RateMatching: "puncture-first"})
}

func TestACRCIsTypedAsCataloguesPrintIt(t *testing.T) {
	_, err := codec.New(codec.Config{N: 128, K: 20, CRC: "0x1021"})
	requireError(t, err, "give crc16")
	config, _ := mustBuild(t, codec.Config{N: 128, K: 20, CRC: "0x1021", CRCWidth: 16}).Config()
	requireEqual(t, "catalogued", config.CRC, "crc16")
	meant := mustBuild(t, codec.Config{N: 128, K: 20, CRC: "0x1021", CRCWidth: 12})
	explicit, _ := meant.Explicit()
	requireEqual(t, "at its word", mustBuild(t, explicit).CRCWidth(), 12)
	requireError(t, errors.New(strings.Join(meant.Warnings(), "")), "give crc16")
	_, err = codec.New(codec.Config{N: 128, K: 20, CRCWidth: 16})
	requireError(t, err, "crc_width applies only with a crc")
}

func TestMasksOfEitherKind(t *testing.T) {
	for _, mask := range [][]int{{1, 1, 1, 0, 1, 0, 0, 0}, {0, 0, 0, 1, 0, 1, 1, 1}} {
		for _, config := range []codec.Config{{N: 8, InfoPositions: mask}, {N: 8, FrozenPositions: mask}} {
			requireEqual(t, config, mustBuild(t, config).InfoPositions(), []int{3, 5, 6, 7})
		}
	}
	requireEqual(t, "at its word", mustBuild(t, codec.Config{N: 4, InfoPositions: []int{1, 0, 0, 1}}).InfoPositions(), []int{0, 3})
	requireEqual(t, "punctured", mustBuild(t, codec.Config{N: 6, K: 2, Punctured: []int{1, 1, 0, 0, 0, 0, 0, 0}}).Punctured(), []int{0, 1})
	_, err := codec.New(codec.Config{N: 16, FrozenPositions: []int{1, 1, 1, 0}})
	requireError(t, err, "a mask of 4 values, but the mother length is 16")
	_, err = codec.New(codec.Config{N: 6, FrozenPositions: []int{1, 1, 1, 0, 0, 0}})
	requireError(t, err, "looks like a mask")
}

func TestInputThatIsNotSignedLLRs(t *testing.T) {
	requireError(t, codec.CheckLLRs([]int8{1, 1, 1, 0, 1, 1, 1, 1}), "if they are bits")
	requireError(t, codec.CheckLLRs([]float32{0.1, 0.9, 0.2, 0.95}), "probabilities")
	requireError(t, codec.CheckLLRs([]int16{9, 55, 7, 60}), "two's complement")
	code := mustBuild(t, codec.Config{N: 128, K: 64})
	offset := transmit(t, code, awgn, 4, 8, 1).llrs
	for i := range offset {
		offset[i] += 128
	}
	requireError(t, codec.CheckLLRs(offset), "unsigned")
	for _, llrs := range [][]float64{nil, {0, 0}, {1, 1, 1}, {4, -4}, {0, math.Inf(1)}, {3, 5, 4, 6}, {math.NaN(), 0, 1}} {
		must(0, codec.CheckLLRs(llrs))
	}
	// The all-zero codeword, as many simulations send it.
	for ebn0 := -2.0; ebn0 < 20; ebn0++ {
		sent := transmit(t, code, awgn, ebn0, 50, 1)
		for i, bit := range mustEncode(t, code, "", sent.messages) {
			sent.llrs[i] *= 1 - 2*float32(bit)
		}
		must(0, codec.CheckLLRs(sent.llrs))
		for frame := range slices.Chunk(sent.llrs, 128) {
			must(0, codec.CheckLLRs(frame))
		}
	}
}
