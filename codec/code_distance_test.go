package codec_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/bits"
	"testing"
	"time"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/nr"
)

func exactly(weight int, count uint64) codec.Distance {
	return codec.Distance{Weight: weight, Count: count, Exact: true, LowerBound: weight}
}

// These agree with Zunker's program for "Enumeration of minimum weight codewords of pre-transformed
// polar codes by tree intersection" where it applies, and otherwise with a separate search.
func TestKnownDistances(t *testing.T) {
	rm := func(n, k int, convolution string) codec.Config {
		return codec.Config{N: n, K: k, Construction: "reed-muller", Convolution: convolution}
	}
	fiveG := func(n, k int, crc string) codec.Config { return codec.Config{N: n, K: k, Construction: "nr", CRC: crc} }
	for _, known := range []struct {
		config codec.Config
		weight int
		count  uint64
	}{
		{rm(32, 16, ""), 8, 620}, {rm(128, 64, ""), 16, 94488}, {rm(256, 93, ""), 32, 777240}, {rm(256, 163, ""), 16, 3212592},
		{codec.Config{N: 128, K: 64}, 8, 304}, {codec.Config{N: 1024, K: 512}, 16, 54464},
		{rm(128, 64, "133"), 16, 3120}, {rm(128, 64, "155"), 16, 10264}, {rm(128, 64, "1131"), 16, 2184}, {rm(128, 64, "3211"), 16, 2160},
		{rm(32, 16, "133"), 8, 364}, {rm(64, 22, "133"), 16, 500}, {rm(64, 42, "133"), 8, 2616},
		{rm(256, 93, "133"), 32, 5092}, {rm(256, 163, "133"), 16, 18896},
		{codec.Config{N: 16, K: 7, Construction: "ebch"}, 6, 48},
		{codec.Config{N: 64, K: 36, Construction: "ebch"}, 12, 30240}, {codec.Config{N: 64, K: 30, Construction: "ebch"}, 14, 8064},
		{fiveG(64, 32, ""), 8, 664}, {fiveG(128, 64, ""), 8, 304}, {fiveG(256, 128, ""), 8, 96},
		{fiveG(32, 16, "crc6"), 6, 17}, {fiveG(64, 32, "crc6"), 8, 52}, {fiveG(64, 32, "crc11"), 8, 7},
		{fiveG(128, 64, "crc6"), 8, 19}, {fiveG(128, 64, "crc11"), 12, 6}, {fiveG(128, 32, "crc11"), 24, 44},
		{fiveG(256, 128, "crc11"), 16, 191},
	} {
		if code := mustBuild(t, known.config); !testing.Short() || code.N() <= 64 {
			requireEqual(t, code, must(code.MinimumDistance(t.Context(), 0)), exactly(known.weight, known.count))
		}
	}
}

// byBruteForce weighs the codeword of every message, in the order of a Gray code.
func byBruteForce(code *codec.Code) codec.Distance {
	rows, word, best := must(code.GeneratorMatrix()), make([]byte, code.N()), exactly(math.MaxInt, 0)
	for i := uint(1); i < 1<<code.K(); i++ {
		for j, bit := range rows[bits.TrailingZeros(i)] {
			word[j] ^= bit
		}
		if weight := bytes.Count(word, []byte{1}); weight < best.Weight {
			best = exactly(weight, 1)
		} else if weight == best.Weight {
			best.Count++
		}
	}
	return best
}

func TestDistancesAndBoundsAgainstBruteForce(t *testing.T) {
	catastrophic := mustBuild(t, codec.Config{N: 6, InfoPositions: []int{1, 7}, Punctured: []int{0, 1}, AllowCatastrophic: true})
	for _, code := range append(everyKind(t), catastrophic) {
		truth := byBruteForce(code)
		requireEqual(t, code, must(code.MinimumDistance(t.Context(), 0)), truth)
		for steps := int64(1); steps < 10000; steps *= 3 {
			d := must(code.MinimumDistance(t.Context(), steps))
			if d.LowerBound > truth.Weight || d.Weight < truth.Weight || d.Count < 1 ||
				d.Weight == truth.Weight && d.Count > truth.Count || d.Exact && d != truth {
				t.Errorf("%v in %d steps: %+v, but the truth is %+v", code, steps, d, truth)
			}
		}
	}
}

func TestDistanceOfTwoSegments(t *testing.T) {
	code := must(nr.UCI(1013, 1100))
	d := must(code.MinimumDistance(t.Context(), 200000))
	for _, row := range must(code.GeneratorMatrix()) {
		if weight := bytes.Count(row, []byte{1}); weight < d.Weight || d.Weight < d.LowerBound || d.LowerBound < 1 {
			t.Fatalf("%+v, but a word has weight %d", d, weight)
		}
	}
}

func TestTheSearchForTheDistanceEnds(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	d, err := mustBuild(t, codec.Config{N: 128, K: 64, Construction: "ebch"}).MinimumDistance(ctx, math.MaxInt64)
	if !errors.Is(err, context.DeadlineExceeded) || d.Exact || d.LowerBound > 22 || d.Weight != 0 && d.Weight < 22 {
		t.Errorf("a code of distance 22 gave %+v, %v", d, err)
	}
	_, err = mustBuild(t, codec.Config{N: 1 << 15, K: 1 << 14, CRC: "crc16"}).MinimumDistance(t.Context(), 0)
	requireError(t, err, "limited to")
}
