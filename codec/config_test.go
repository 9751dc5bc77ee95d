package codec_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/ratematch"
)

// requireSound checks what must hold of any code that New returns.
func requireSound(t testing.TB, code *codec.Code, seed uint64) {
	message := drawBits(rand.New(rand.NewPCG(seed, 0)), code.K())
	sent := mustEncode(t, code, "", message)
	requireCodeword(t, code, message, sent)

	config, _ := code.Config()
	explicit, _ := code.Explicit()
	for _, again := range []codec.Config{config, explicit} {
		got, _ := mustBuild(t, again).Explicit()
		requireEqual(t, config, got, explicit)
	}
	if estimate, err := code.EstimateFER(2); err != nil || !(estimate >= 0 && estimate <= 1) {
		t.Fatalf("%+v: the estimate is %v, %v", config, estimate, err)
	}
	if !explicit.AllowCatastrophic {
		for _, kernel := range codec.Kernels() {
			requireRoundTrip(t, code, codec.DecoderOptions{Kernel: kernel, ListSize: 1 + int(seed%8)}, message)
		}
	}
}

// Any information set, with any frozen values, pattern and polynomial.
func TestArbitraryCodesMatchTheDefinition(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		seed := rapid.Uint64().Draw(r, "seed")
		random, length := rand.New(rand.NewPCG(seed, 1)), 2<<rapid.IntRange(1, 8).Draw(r, "stages")
		config := codec.Config{MotherLength: length, Systematic: random.IntN(2) == 0, BitReversed: random.IntN(2) == 0}
		ruledOut := map[int]bool{}
		corner, puncture := random.IntN(2*length)|1|length/2, random.Float64()/4
		for position := range length {
			switch {
			case position&corner == corner:
				config.Shortened, ruledOut[position] = append(config.Shortened, position), true
			case position > 1 && random.Float64() < puncture:
				config.Punctured = append(config.Punctured, position)
			}
		}
		useless, _ := ratematch.Useless(length, config.Punctured)
		for _, position := range useless {
			ruledOut[position] = true
		}
		for _, position := range random.Perm(length) {
			if !ruledOut[position] && (config.InfoPositions == nil || random.IntN(2) == 0) {
				config.InfoPositions = append(config.InfoPositions, position)
			} else {
				config.FrozenValues = append(config.FrozenValues, random.IntN(2)*int(seed&1))
			}
		}
		if width := random.IntN(min(33, len(config.InfoPositions))); width > 0 {
			config.CRC = fmt.Sprintf("%d:%#x", width, uint64(1)<<width+1+random.Uint64N(1<<width-1))
		}
		config.N = length - len(config.Punctured) - len(config.Shortened)
		requireSound(t, mustBuild(t, config), seed)
	})
}

func FuzzConfig(f *testing.F) {
	for _, seed := range []string{
		`{"n":20,"k":5,"crc":"0x13","construction":"epw","beta":1.2,"epw_constants":[0.2,0.9,3,-0.1,0.5,2,-0.1,0.4]}`,
		`{"n":13,"k":4,"construction":"ga","phi":"two-piece","design_ebn0":1,"rate_matching":"puncture-least-reliable","info_set":"skip"}`,
		`{"n":4,"k":2,"construction":"bhattacharyya","design_erasure":[0,1,0.5,0.1],"systematic":true,"bit_reversed":true}`,
		`{"n":12,"k":3,"construction":"ipw","n_max":64,"rate_matching":"shorten-permuted","permutation":[3,0,1,2]}`,
		`{"n":24,"k":9,"rate_matching":"puncture-random","puncture_seed":7,"puncture_draws":[{"count":3,"ranges":[[0,9]],"bit_reversed":true},{}],"info_set":"keep","allow_catastrophic":true}`,
		`{"n":5,"frozen_positions":[7,6,0,1],"frozen_values":[1,0,1,1],"punctured":[0],"shortened":[6,7]}`,
		`{"n":11,"k":2,"order":[0,1,2,3],"mother_length":4,"rate_matching":"repeat"}`,
		`{"n":27,"k":9,"construction":"ga","design_esn0":-2,"rate_matching":"shorten-most-reliable-reversed"}`,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		var config codec.Config
		if json.Unmarshal(text, &config) != nil || config.N > 2048 || config.MotherLength > 2048 {
			return
		}
		if ranking, err := codec.Rank(config); err == nil && slices.ContainsFunc(ranking.Weights, math.IsNaN) {
			t.Fatal("a weight is NaN")
		}
		if code, err := codec.New(config); err == nil {
			requireSound(t, code, uint64(len(text)))
		}
	})
}
