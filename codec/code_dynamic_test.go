package codec_test

import (
	"encoding/json"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/nr"
	"github.com/polarfec/polarfec/internal/positions"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestPACCodewordsOfOtherEncoders(t *testing.T) {
	lines := slices.Collect(strings.Lines(string(must(os.ReadFile("testdata/pac-vectors.jsonl")))))
	requireEqual(t, "vectors", len(lines), 45)
	for i, line := range lines {
		var v struct {
			codec.Config
			Polynomial        []uint64
			Message, Codeword string
		}
		must(0, json.Unmarshal([]byte(line), &v))
		var polynomial uint64
		for _, coefficient := range v.Polynomial {
			polynomial = 2*polynomial + coefficient
		}
		v.Convolution = strconv.FormatUint(polynomial, 8)
		code := mustBuild(t, v.Config)
		for _, kernel := range codec.Kernels() {
			requireEqual(t, i, mustEncode(t, code, kernel, fromDigits(v.Message)), fromDigits(v.Codeword))
			requireRoundTrip(t, code, codec.DecoderOptions{ListSize: 1 + 7*(i%2), Kernel: kernel}, fromDigits(v.Message))
		}
	}
}

func constraintsOf(code *codec.Code) map[int][]int {
	explicit, _ := code.Explicit()
	sources := map[int][]int{}
	for _, constraint := range explicit.DynamicFrozen {
		sources[constraint.Position] = constraint.Sources
	}
	return sources
}

func TestKnownDynamicFrozenBits(t *testing.T) {
	pac := mustBuild(t, codec.Config{N: 16, InfoPositions: []int{6, 7, 10, 11, 12, 13, 14, 15}, Convolution: "133"})
	general := must(codec.FromGenerator(must(pac.GeneratorMatrix()), codec.Config{}))
	requireEqual(t, "PAC's positions", general.InfoPositions(), pac.InfoPositions())
	requireEqual(t, "PAC", constraintsOf(general), map[int][]int{8: {6}, 9: {6, 7}})

	pac = mustBuild(t, codec.Config{N: 128, K: 64, Construction: "reed-muller", Convolution: "133"})
	general = must(codec.FromParityChecks(must(pac.ParityCheckMatrix()), codec.Config{}))
	requireEqual(t, "Arıkan's code", len(constraintsOf(general)), 41)

	bch := mustBuild(t, codec.Config{N: 16, K: 7, Construction: "ebch"})
	requireEqual(t, "BCH's positions", bch.InfoPositions(), []int{3, 5, 7, 11, 13, 14, 15})
	requireEqual(t, "BCH", constraintsOf(bch), map[int][]int{6: {3}, 9: {5}, 10: {3, 5}, 12: {3, 5}})
}

func requireOrthogonal(t *testing.T, what any, words, checks [][]byte) {
	t.Helper()
	for _, word := range words {
		for _, check := range checks {
			var parity byte
			for i, bit := range word {
				parity ^= bit & check[i]
			}
			requireEqual(t, what, parity, 0)
		}
	}
}

func TestAnyLinearCode(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{2, 8, 32, 128, 256} {
		rows := [][]byte{slices.Repeat([]byte{1}, n)}
		for range n/2 - 1 {
			rows = append(rows, drawBits(random, n))
		}
		rows = append(rows, rows[0], make([]byte, n)) // which add nothing
		code, dual := must(codec.FromGenerator(rows, codec.Config{})), must(codec.FromParityChecks(rows, codec.Config{}))
		requireEqual(t, "dimensions", code.K()+dual.K(), n)
		requireOrthogonal(t, "generator", rows, must(code.ParityCheckMatrix()))
		requireOrthogonal(t, "checks", must(dual.GeneratorMatrix()), rows)
		for _, list := range []int{1, 4, 64} {
			requireRoundTrip(t, code, codec.DecoderOptions{ListSize: list}, drawBits(random, code.K()))
		}
		config, _ := code.Config()
		requireEqual(t, "built again", constraintsOf(mustBuild(t, config)), constraintsOf(code))
	}
}

func TestAFullRankGeneratorKeepsItsMap(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 0))
	hamming := [][]byte{fromDigits("10000111"), fromDigits("01001011"), fromDigits("00101101"), fromDigits("00011110")}
	matrices := [][][]byte{hamming}
	for _, size := range [][2]int{{32, 5}, {64, 30}, {256, 150}} {
		var rows [][]byte
		for range size[1] {
			rows = append(rows, drawBits(random, size[0]))
		}
		matrices = append(matrices, rows)
	}
	for _, rows := range matrices {
		code := must(codec.FromGenerator(rows, codec.Config{}))
		explicit, _ := code.Explicit()
		requireEqual(t, code, must(code.GeneratorMatrix()), rows)
		requireEqual(t, "built again", must(mustBuild(t, explicit).GeneratorMatrix()), rows)
		for _, list := range []int{1, 8, 64} {
			requireRoundTrip(t, code, codec.DecoderOptions{ListSize: list}, drawBits(random, code.K()))
		}
	}
	checked := must(codec.FromGenerator(matrices[2], codec.Config{CRC: "crc6"}))
	requireRoundTrip(t, checked, codec.DecoderOptions{ListSize: 8}, drawBits(random, checked.K()))
	// With the identity's rows, the codeword is the message and then its CRC, as a systematic code has them.
	framing, identity := codec.Config{CRC: "crc16", CRCReflected: true}, make([][]byte, 40)
	for i := range identity {
		identity[i] = make([]byte, 64)
		identity[i][i] = 1
	}
	message := drawBits(random, 24)
	sent := mustEncode(t, must(codec.FromGenerator(identity, framing)), "", message)
	framing.N, framing.InfoPositions, framing.Systematic = 64, positions.Span(24, 64), true
	requireEqual(t, "reflected", sent[:40], mustEncode(t, mustBuild(t, framing), "", message)[24:])

	polar := mustBuild(t, codec.Config{N: 64, K: 20})
	requireRoundTrip(t, must(codec.FromGenerator(must(polar.GeneratorMatrix()), codec.Config{})), codec.DecoderOptions{Algorithm: "scan"}, drawBits(random, 20))
}

func TestACodeGivesItsDecodersItsListSize(t *testing.T) {
	code := mustBuild(t, codec.Config{N: 64, K: 20, DesignListSize: 32})
	for options, want := range map[codec.DecoderOptions]int{{}: 32, {ListSize: 1}: 1, {ListSize: 4}: 4, {Algorithm: "bp"}: 1} {
		requireEqual(t, options, newDecoder(t, code, options).Options().ListSize, want)
	}
}

func TestShorteningAMatrixTakesASubcode(t *testing.T) {
	checks := must(mustBuild(t, codec.Config{N: 64, K: 45, Construction: "ebch"}).ParityCheckMatrix())
	code := must(codec.FromParityChecks(checks, codec.Config{N: 50, RateMatching: "shorten-last", CRC: "crc6"}))
	requireEqual(t, "k", code.K(), 45-14-6)
	requireOrthogonal(t, "words", must(code.GeneratorMatrix()), checks)
}

// everyKind has each way to make dynamic frozen bits, with each thing that it combines with.
func everyKind(t *testing.T) (codes []*codec.Code) {
	explicit := []codec.Constraint{{Position: 16, Sources: []int{15}}}
	for _, config := range []codec.Config{{}, {Convolution: "133"}, {Construction: "ebch"}, {DynamicFrozen: explicit}} {
		for _, size := range []struct {
			n        int
			matching string
		}{{32, ""}, {27, "shorten-last"}, {29, "shorten-bit-reversed"}, {27, "puncture-first"}, {45, "repeat"}} {
			for variant := range 4 {
				config.N, config.K, config.RateMatching = size.n, 11, size.matching
				config.Systematic, config.BitReversed, config.CRC, config.CRCStart = variant&1 != 0, variant == 2, "", 0
				if variant&2 != 0 {
					config.K, config.CRC, config.CRCStart = 9, "0xb", 5
				}
				code, err := codec.New(config)
				if err != nil && size.matching == "shorten-bit-reversed" && config.DynamicFrozen != nil {
					requireError(t, err, "depends on 15, which is not an information position")
					continue
				}
				if err != nil && config.Systematic && config.Construction == "ebch" {
					requireError(t, err, "systematic")
					continue
				}
				codes = append(codes, must(code, err))
			}
		}
	}
	return append(codes, must(nr.UCI(12, 40)), must(nr.UCI(12, 300)), must(nr.DCI(12, 108, 7)))
}

func TestMatricesDescribeWhatIsSent(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, code := range everyKind(t) {
		generator, checks := must(code.GeneratorMatrix()), must(code.ParityCheckMatrix())
		requireEqual(t, code, []int{len(generator), len(checks)}, []int{code.K(), code.N() - code.K()})
		requireOrthogonal(t, code, generator, checks)
		message, word := drawBits(random, code.K()), mustEncode(t, code, "", make([]byte, code.K()))
		for i, row := range generator {
			for j := range word {
				word[j] ^= message[i] & row[j]
			}
		}
		requireEqual(t, code, mustEncode(t, code, "", message), word)
		if config, _ := code.Config(); config.Systematic && code.N() >= code.MotherLength() {
			for i, bit := range message {
				requireEqual(t, code, word[code.InfoPositions()[i]], bit)
			}
		}
		requireRoundTrip(t, code, codec.DecoderOptions{ListSize: 8}, message)
	}
}

func TestBadDynamicCodes(t *testing.T) {
	constrained := func(n, position int, sources ...int) codec.Config {
		config := codec.Config{N: n, InfoPositions: []int{3, 5}, DynamicFrozen: []codec.Constraint{{Position: position, Sources: sources}}}
		if n < 8 {
			config.Shortened = []int{7}
		}
		return config
	}
	both := constrained(8, 4, 3)
	both.Convolution = "7"
	for words, config := range map[string]codec.Config{
		"not a polynomial in octal":                   {N: 8, K: 4, Convolution: "139"},
		"is zero":                                     {N: 8, K: 4, Convolution: "00"},
		"limit of 64 coefficients":                    {N: 8, K: 4, Convolution: strings.Repeat("7", 22)},
		"position 4 depends on 5, which is not an ea": constrained(8, 4, 5),
		"depends on 2, which is not an information":   constrained(8, 4, 2),
		"depends on -1":                               constrained(8, 4, -1),
		"lists 3 twice":                               constrained(8, 4, 3, 3),
		"position 5 carries information":              constrained(8, 5, 3),
		"position 8 is outside":                       constrained(8, 8, 3),
		"position 7 is shortened":                     constrained(7, 7, 3),
		"not both":                                    both,
		"ebch cannot go with":                         {N: 8, K: 4, Construction: "ebch", Convolution: "7"},
		"more than the 7 information positions":       {N: 16, K: 8, Construction: "ebch", DesignDistance: 6},
		"design_distance must be":                     {N: 16, K: 8, Construction: "ebch", DesignDistance: 17},
		"design_distance applies only":                {N: 16, K: 8, DesignDistance: 4},
		"above the limit":                             {N: 1 << 16, K: 8, Construction: "ebch"},
	} {
		_, err := codec.New(config)
		requireError(t, err, words)
	}
	for words, rows := range map[string][][]byte{
		"no rows":                  {},
		"power of two":             {{1, 1, 1}},
		"row 1 of the generator":   {{1, 1}, {1}},
		"has 2 in row 0, column 1": {{1, 2}},
		"no room for a message":    {{0, 0}},
		"above the limit":          {slices.Repeat([]byte{1}, 1<<13)},
	} {
		_, err := codec.FromGenerator(rows, codec.Config{})
		requireError(t, err, words)
	}
	_, err := mustBuild(t, codec.Config{N: 1 << 15, K: 1 << 14}).GeneratorMatrix()
	requireError(t, err, "the limit is")
}
