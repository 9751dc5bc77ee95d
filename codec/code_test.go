package codec_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/crc"
)

func mustBuild(t testing.TB, config codec.Config) *codec.Code {
	t.Helper()
	code, err := codec.New(config)
	if err != nil {
		t.Fatalf("%+v: %v", config, err)
	}
	return code
}

func mustEncode(t testing.TB, code *codec.Code, kernel string, messages []byte) []byte {
	t.Helper()
	encoder, err := code.NewEncoder(codec.EncoderOptions{Kernel: kernel})
	if err != nil {
		t.Fatal(err)
	}
	codewords := make([]byte, len(messages)/code.K()*code.N())
	if err := encoder.Encode(codewords, messages); err != nil {
		t.Fatal(err)
	}
	return codewords
}

func mustDecode[T codec.LLR](t testing.TB, code *codec.Code, options codec.DecoderOptions, llrs []T) ([]byte, []codec.Result) {
	t.Helper()
	decoder, err := code.NewDecoder(options)
	if err != nil {
		t.Fatal(err)
	}
	results := make([]codec.Result, len(llrs)/code.N())
	messages := make([]byte, len(results)*code.K())
	if err := codec.Decode(decoder, messages, results, llrs); err != nil {
		t.Fatal(err)
	}
	return messages, results
}

func requireRoundTrip(t testing.TB, code *codec.Code, options codec.DecoderOptions, message []byte) {
	t.Helper()
	llrs := make([]float32, code.N())
	for i, bit := range mustEncode(t, code, options.Kernel, message) {
		llrs[i] = 4 - 8*float32(bit)
	}
	if got, results := mustDecode(t, code, options, llrs); !bytes.Equal(got, message) || !results[0].OK || results[0].Metric != 0 {
		t.Fatalf("%v with %+v: sent %v, got %v and %+v", code, options, message, got, results[0])
	}
}

func requireEqual[T any](t testing.TB, what any, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%v: got %v, want %v", what, got, want)
	}
}

func fromDigits(digits string) []byte {
	return bytes.Map(func(digit rune) rune { return digit - '0' }, []byte(digits))
}

func drawBits(random *rand.Rand, count int) []byte {
	message := make([]byte, count)
	for i := range message {
		message[i] = byte(random.IntN(2))
	}
	return message
}

// byDefinition multiplies by the matrix: x[j] sums the u[i] whose index has all bits of j.
func byDefinition(u []byte) []byte {
	x := make([]byte, len(u))
	for j := range x {
		for i := j; i < len(u); i = (i + 1) | j {
			x[j] ^= u[i]
		}
	}
	return x
}

// withCRC appends the remainder of a long division.
func withCRC(message []byte, polynomial crc.CRC) []byte {
	width := polynomial.Width()
	rest := append(slices.Clone(message), make([]byte, width)...)
	for i := range message {
		for j := width * int(rest[i]); j > 0; j-- {
			rest[i+j] ^= byte(polynomial >> (width - j) & 1)
		}
	}
	return slices.Concat(message, rest[len(message):])
}

func TestReportedCodewords(t *testing.T) {
	a := []int{3, 5, 6, 7}
	for _, c := range []struct {
		config            codec.Config
		message, codeword string
	}{
		{codec.Config{N: 8, InfoPositions: a}, "1011", "10100101"},
		{codec.Config{N: 8, InfoPositions: a, Systematic: true}, "1011", "00110011"},
		{codec.Config{N: 8, InfoPositions: a}, "1100", "00111100"},
		{codec.Config{N: 8, InfoPositions: a, BitReversed: true}, "1100", "01100110"},
		{codec.Config{N: 8, InfoPositions: []int{7, 3, 6, 5}}, "1011", "10100101"},
		{codec.Config{N: 8, K: 4, Order: []int{0, 1, 2, 4, 3, 5, 6, 7}}, "1011", "10100101"},
		{codec.Config{N: 8, K: 4, Construction: "bhattacharyya", DesignErasure: codec.Profile{0.5}}, "1011", "10100101"},
		{codec.Config{N: 16, InfoPositions: []int{11, 13, 14, 15}}, "1011", "1010010110100101"},
		{codec.Config{N: 16, InfoPositions: []int{6, 7, 10, 11, 12, 13, 14, 15}}, "10110010", "0101000011111010"},
		{codec.Config{N: 2, K: 1}, "1", "11"},
	} {
		code := mustBuild(t, c.config)
		for _, kernel := range codec.Kernels() {
			requireEqual(t, code, mustEncode(t, code, kernel, fromDigits(c.message)), fromDigits(c.codeword))
			requireRoundTrip(t, code, codec.DecoderOptions{Kernel: kernel}, fromDigits(c.message))
		}
	}
}

func TestGNURadioVectors(t *testing.T) {
	file, err := os.ReadFile("testdata/gnuradio-vectors.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	var lines, noisy, faulty int
	for line := range bytes.Lines(file) {
		var v struct {
			Encoder, Info, Coded string
			N                    int
			Soft                 []float32
			Frozen               []int  `json:"frozen_positions"`
			Values               string `json:"frozen_values"`
			IsSystematic         bool   `json:"is_systematic"`
			SCOutput             string `json:"sc_output"`
		}
		if err := json.Unmarshal(line, &v); err != nil {
			t.Fatal(err)
		}
		lines++
		config := codec.Config{N: v.N, FrozenPositions: v.Frozen, BitReversed: true, Systematic: v.Encoder == "polar_encoder_systematic"}
		for _, value := range fromDigits(v.Values) {
			config.FrozenValues = append(config.FrozenValues, int(value))
		}
		code, info, where := mustBuild(t, config), fromDigits(v.Info), fmt.Sprint("line ", lines)
		for _, kernel := range codec.Kernels() {
			coded := mustEncode(t, code, kernel, info)
			if config.Systematic && !v.IsSystematic {
				faulty++
				requireCodeword(t, code, info, coded)
			} else {
				requireEqual(t, where, coded, fromDigits(v.Coded))
			}
			requireRoundTrip(t, code, codec.DecoderOptions{Kernel: kernel}, info)
		}
		if v.Soft != nil {
			noisy++
			for i := range v.Soft {
				v.Soft[i] *= -1
			}
			got, _ := mustDecode(t, code, codec.DecoderOptions{Arithmetic: "float"}, v.Soft)
			requireEqual(t, where, got, fromDigits(v.SCOutput))
		}
	}
	requireEqual(t, "lines, noisy ones and faulty ones", [3]int{lines, noisy, faulty / len(codec.Kernels())}, [3]int{40, 22, 2})
}

// requireCodeword checks a frame against the definition of the code, with no use of the plan.
func requireCodeword(t testing.TB, code *codec.Code, message, sent []byte) {
	t.Helper()
	config, _ := code.Explicit()
	polynomial, _ := crc.Parse(config.CRC)
	u := make([]byte, config.MotherLength)
	for i, value := range config.FrozenValues {
		u[code.FrozenPositions()[i]] = byte(value)
	}
	// Going down the indices solves for a systematic word, because the matrix is triangular.
	for i, bit := range slices.Backward(withCRC(message, polynomial)) {
		position := config.InfoPositions[i]
		for above := (position + 1) | position; config.Systematic && above < len(u); above = (above + 1) | position {
			bit ^= u[above]
		}
		u[position] = bit
	}
	for _, constraint := range config.DynamicFrozen {
		for _, source := range constraint.Sources {
			u[constraint.Position] ^= u[source]
		}
	}
	x := byDefinition(u)
	var want []byte
	for place := 0; len(want) < config.N; place++ {
		position := place % len(x)
		if config.BitReversed {
			position = int(bits.Reverse(uint(position)) >> bits.LeadingZeros(uint(len(x)-1)))
		}
		if !slices.Contains(config.Punctured, position) && !slices.Contains(config.Shortened, position) {
			want = append(want, x[position])
		}
	}
	requireEqual(t, code, sent, want)
}

func TestCRCsOfTheCheckString(t *testing.T) {
	var message []byte
	for _, c := range []byte("123456789") {
		message = append(message, fromDigits(fmt.Sprintf("%08b", c))...)
	}
	// The values are those of the catalogue of parametrised CRC algorithms, and of TS 38.212's polynomials.
	for name, want := range map[string]uint32{
		"crc6": 0x15, "crc11": 0x5CA, "crc16": 0x31C3, "crc24a": 0xCDE703, "crc24b": 0x23EF52, "crc24c": 0xF48279,
		"crc32": ^uint32(0x765E7680), "0x107": 0xF4, "1:0x3": 1,
	} {
		code := mustBuild(t, codec.Config{N: 128, K: len(message), CRC: name, Systematic: true})
		for _, kernel := range codec.Kernels() {
			x, got := mustEncode(t, code, kernel, message), uint32(0)
			for _, position := range code.InfoPositions()[len(message):] {
				got = got<<1 | uint32(x[position])
			}
			requireEqual(t, name, got, want)
		}
	}
}

func TestEveryConstructionGivesKPositions(t *testing.T) {
	for _, construction := range codec.Constructions() {
		for n := 8; n <= 1024; n *= 2 {
			designs := []*float64{nil}
			if construction == "ga" || construction == "bhattacharyya" {
				designs = append(designs, new(-10.0), new(0.0), new(10.0), new(20.0))
			}
			for _, design := range designs {
				code := mustBuild(t, codec.Config{N: n, K: n/2 - 1, Construction: construction, DesignEbN0: design})
				requireEqual(t, code, len(slices.Compact(code.InfoPositions())), n/2-1)
			}
		}
	}
}

func TestTheLongestCode(t *testing.T) {
	if testing.Short() {
		t.Skip("slow: a million positions")
	}
	code := mustBuild(t, codec.Config{N: 1 << 20, K: 1 << 19, CRC: "crc32", Systematic: true})
	requireRoundTrip(t, code, codec.DecoderOptions{}, drawBits(rand.New(rand.NewPCG(1, 1)), code.K()))
}

func TestDesignChannelsAgree(t *testing.T) {
	weights := func(c codec.Config) []float64 {
		c.N, c.K, c.Construction = 48, 12, "bhattacharyya"
		ranking, err := codec.Rank(c)
		if err != nil {
			t.Fatal(err)
		}
		return ranking.Weights
	}
	// At rate 1/4, an Eb/N0 of 4 is an Es/N0 of 1, and Z = 1/e.
	want := weights(codec.Config{DesignEbN0: new(10 * math.Log10(4))})
	for _, c := range []codec.Config{{DesignEsN0: codec.Profile{0}}, {DesignEsN0: make(codec.Profile, 48)}, {DesignErasure: codec.Profile{1 / math.E}}} {
		if got := weights(c); !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*b }) {
			t.Errorf("%+v: got %v, want %v", c, got, want)
		}
	}
}

func TestAProfileFollowsTheTransmittedBits(t *testing.T) {
	// Erasing the first two bits on the air erases positions 0 and 1, or 0 and 2 if they are bit-reversed.
	for reversed, want := range map[bool][]int{false: {2, 3}, true: {1, 3}} {
		code := mustBuild(t, codec.Config{N: 4, K: 2, Construction: "bhattacharyya", DesignErasure: codec.Profile{1, 1, 0.1, 0.1}, BitReversed: reversed})
		requireEqual(t, code, code.InfoPositions(), want)
	}
}

func TestTheDefaultDesignIsWhereSCLosesOneFrameInAThousand(t *testing.T) {
	for _, n := range []int{64, 200, 600} {
		code := mustBuild(t, codec.Config{N: n, K: n / 3, Construction: "ga"})
		config, _ := code.Config()
		at, _ := code.EstimateFER(*config.DesignEbN0)
		below, _ := code.EstimateFER(*config.DesignEbN0 - 0.25)
		if at > 1e-3 || below < 1e-3 {
			t.Errorf("%v: the estimate is %v there, and %v a step below", code, at, below)
		}
	}
}

func TestACodeSharesNoMemoryWithItsCaller(t *testing.T) {
	given := codec.Config{N: 6, InfoPositions: []int{3, 5}, Shortened: []int{6, 7}}
	code := mustBuild(t, given)
	given.InfoPositions[0], given.Shortened[0] = 0, 0
	config, _ := code.Config()
	config.InfoPositions[1], code.InfoPositions()[0], code.Shortened()[0] = 0, 0, 0
	config, _ = code.Config()
	requireEqual(t, code, [][]int{config.InfoPositions, config.Shortened, code.InfoPositions(), code.Shortened()}, [][]int{{3, 5}, {6, 7}, {3, 5}, {6, 7}})
}

func TestCodesDescribeThemselves(t *testing.T) {
	for want, config := range map[string]codec.Config{
		"(1024, 488) crc24c pw":                    {N: 1024, K: 488, CRC: "0x1B2B117"},
		"(200, 100) crc11 ga at 2 dB shorten-last": {N: 200, K: 100, CRC: "CRC11", Construction: "ga", DesignEbN0: new(2.0)},
		"(8, 2) own positions systematic":          {N: 8, InfoPositions: []int{6, 7}, Systematic: true},
		"mine":                                     {N: 8, K: 1, Label: "mine"},
	} {
		requireEqual(t, config, mustBuild(t, config).String(), want)
	}
}

func TestBadConfigsNameTheCause(t *testing.T) {
	for text, cause := range map[string]string{
		`"n":1,"k":1`:                                                   "n must be from 2",
		`"n":4194305,"k":1`:                                             "n must be from 2 to 4194304",
		`"n":1048577,"k":999999`:                                        "above the largest mother length",
		`"n":8`:                                                         "k must be from 1 to n = 8, not 0",
		`"n":8,"k":1,"label":"a\nb"`:                                    "must be one line",
		`"n":65537,"k":1,"mother_length":2`:                             "more than 32768 times",
		`"n":8,"k":-1`:                                                  "not -1",
		`"n":8,"k":9`:                                                   "k = 9 is more than n = 8",
		`"n":32,"k":9,"crc":"crc24c"`:                                   "k = 9 and 24 CRC bits are more than n = 32",
		`"n":8,"k":1,"crc":"crc7"`:                                      `unknown crc "crc7": choose from crc6`,
		`"n":8,"k":1,"construction":"tv"`:                               `unknown construction "tv": choose from pw`,
		`"n":6,"k":1,"rate_matching":"qup"`:                             `unknown rate_matching "qup"`,
		`"n":6,"k":1,"info_set":"new"`:                                  `unknown info_set "new"`,
		`"n":8,"k":1,"mother_length":12`:                                "mother_length must be a power of two",
		`"n":2048,"k":1000,"construction":"nr"`:                         "ends at mother length 1024",
		`"n":8,"info_positions":[3,5,5]`:                                "info_positions: position 5 is repeated",
		`"n":8,"info_positions":[8]`:                                    "position 8 is outside 0 to 7",
		`"n":8,"info_positions":[]`:                                     "no room for a message",
		`"n":8,"k":3,"frozen_positions":[0]`:                            "need 3 information positions, but there are 7",
		`"n":8,"k":4,"order":[0,1,2,3]`:                                 "order has 4 positions",
		`"n":4,"k":2,"order":[0,1,1,3]`:                                 "position 1 is repeated",
		`"n":4,"k":2,"frozen_values":[1]`:                               "1 values, but there are 2 frozen",
		`"n":4,"k":2,"frozen_values":[1,2]`:                             "frozen_values[1] must be 0 or 1",
		`"n":8,"k":4,"design_ebn0":2`:                                   "design_ebn0 applies only with construction ga or bhattacharyya",
		`"n":8,"k":4,"puncture_seed":2`:                                 "puncture_seed applies only with rate_matching puncture-random",
		`"n":6,"k":2,"punctured":[0]`:                                   "make 7, which is not the mother length",
		`"n":6,"k":2,"punctured":[0,0]`:                                 "position 0 is repeated",
		`"n":6,"k":2,"shortened":[3,6]`:                                 "position 3 depends on input 7",
		`"n":7,"info_positions":[7]`:                                    "input 7 must be frozen",
		`"n":6,"k":5,"rate_matching":"repeat"`:                          "k = 5 is more than mother_length = 4",
		`"n":8,"k":4,"order":[],"construction":"pw"`:                    "give construction or order, not both",
		`"n":8,"k":4,"construction":"ga","design_ebn0":1e9`:             "design_ebn0 must be from -300 to 300",
		`"n":8,"k":4,"construction":"ga","design_esn0":[1,2]`:           "design_esn0 has 2 values",
		`"n":8,"k":4,"construction":"bhattacharyya","design_erasure":2`: "design_erasure must be from 0 to 1",
		`"n":6,"info_positions":[1,7],"punctured":[6,7]`:                "catastrophic puncturing: information position 1 ",
		`"n":6,"k":2,"rate_matching":"shorten-permuted"`:                "permutation has 0 entries",
		`"n":6,"k":2,"punctured":[7],"shortened":[7]`:                   "position 7 is both punctured and shortened",
	} {
		var config codec.Config
		if err := json.Unmarshal([]byte("{"+text+"}"), &config); err != nil {
			t.Fatal(err)
		}
		if code, err := codec.New(config); code != nil || err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want an error with %q", text, err, cause)
		}
	}
}
