package nr

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/plan"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func same[T any](t *testing.T, what any, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%v: got %v, want %v", what, got, want)
	}
}

func digits(text string) []byte {
	return bytes.Map(func(digit rune) rune { return digit - '0' }, []byte(text))
}

func randomBits(random *rand.Rand, count int) []byte {
	bits := make([]byte, count)
	for i := range bits {
		bits[i] = byte(random.IntN(2))
	}
	return bits
}

func pack(bits []byte) []byte {
	packed := make([]byte, (len(bits)+7)/8)
	for i, bit := range bits {
		packed[i/8] |= bit << (7 - i%8)
	}
	return packed
}

func modulate[T codec.LLR](bits []byte, magnitude T) []T {
	llrs := make([]T, len(bits))
	for i, bit := range bits {
		llrs[i] = magnitude * (1 - 2*T(bit))
	}
	return llrs
}

func encode(e *codec.Encoder, code *codec.Code, payload []byte) []byte {
	coded := make([]byte, code.N())
	must(0, e.SetCode(code))
	must(0, e.Encode(coded, payload))
	return coded
}

func decode[T codec.LLR](d *codec.Decoder, code *codec.Code, llrs []T) ([]byte, codec.Result) {
	payload, results := make([]byte, code.K()), make([]codec.Result, 1)
	if d.Options().Packed {
		payload = pack(payload)
	}
	must(0, d.SetCode(code))
	must(0, codec.Decode(d, payload, results, llrs))
	return payload, results[0]
}

func decodesTo[T codec.LLR](t *testing.T, d *codec.Decoder, code *codec.Code, llrs []T, want []byte) {
	t.Helper()
	if got, result := decode(d, code, llrs); !bytes.Equal(got, want) || !result.OK || result.Metric != 0 {
		t.Fatalf("%v from %T with %+v: got %v and %+v, want %v", code, llrs, d.Options(), got, result, want)
	}
}

type vector struct {
	Config
	N, Segments          int
	Mode, Payload, Coded string
	Outer                *struct {
		Cell
		MIB      string
		SFN, HRF int
		SSBIndex int `json:"ssb_index"`
		KSSBMSB  int `json:"kssb_msb"`
	}
}

func readVectors(t *testing.T) []vector { return readLines[vector](t, "nr-vectors.jsonl", 400) }

func readLines[T any](t *testing.T, name string, count int) (vectors []T) {
	for line := range bytes.Lines(must(os.ReadFile("testdata/" + name))) {
		var v T
		must(0, json.Unmarshal(line, &v))
		vectors = append(vectors, v)
	}
	same(t, "vectors", len(vectors), count)
	return vectors
}

// One encoder or decoder of each kind serves all 400 codes, in the stacks' own forms too.
func TestVectors(t *testing.T) {
	vectors := readVectors(t)
	for _, kernel := range codec.Kernels() {
		t.Run(kernel, func(t *testing.T) {
			encoder := must(NewEncoder(codec.EncoderOptions{Kernel: kernel}))
			packer := must(NewEncoder(codec.EncoderOptions{Kernel: kernel, Packed: true}))
			sc := must(NewDecoder(codec.DecoderOptions{Kernel: kernel, Packed: true}))
			list := must(NewDecoder(codec.DecoderOptions{Kernel: kernel, ListSize: 8, Int8Certainty: true}))
			adaptive := must(NewDecoder(codec.DecoderOptions{Kernel: kernel, ListSize: 32, Adaptive: true}))
			for _, v := range vectors {
				code, payload, coded := must(New(v.Config)), digits(v.Payload), digits(v.Coded)
				same(t, code, encode(encoder, code, payload), coded)
				packed := make([]byte, (v.E+7)/8)
				must(0, packer.SetCode(code))
				must(0, packer.Encode(packed, pack(payload)))
				same(t, code, packed, pack(coded))

				decodesTo(t, sc, code, modulate[int16](coded, math.MaxInt16), pack(payload))
				decodesTo(t, list, code, modulate[float32](coded, 2.5), payload)
				decodesTo(t, list, code, modulate[int8](coded, 127), payload)
				decodesTo(t, adaptive, code, modulate(coded, math.Inf(1)), payload)
			}
		})
	}
	float := must(NewDecoder(codec.DecoderOptions{Arithmetic: "float", ListSize: 2}))
	exact := must(NewDecoder(codec.DecoderOptions{Arithmetic: "exact"}))
	for _, v := range vectors {
		code, payload, coded := must(New(v.Config)), digits(v.Payload), digits(v.Coded)
		same(t, code, referenceEncode(v.Config, payload), coded)
		same(t, code, [3]any{code.MotherLength(), code.Punctured() != nil, code.Shortened() != nil}, [3]any{v.N, v.Mode == "puncturing", v.Mode == "shortening"})
		decodesTo(t, float, code, modulate(coded, 3.0), payload)
		decodesTo(t, exact, code, modulate(coded, 20.0), payload)
	}
}

// validE is the range of the standard, worked out apart from the package's.
func validE(channel string, a int) (low, high int) {
	switch {
	case channel == "dci":
		return max(a, 12) + 24, 8192
	case a <= 19:
		return a + 6 + 3, 8192
	case a < 360:
		return a + 11, 8192
	case a < 1013:
		return a + 11, 16385
	}
	return 2 * ((a+1)/2 + 11), 16385
}

var sweep = flag.Int("sweep", 1, "how many random values of E the sweep tries for each A")

func TestSweep(t *testing.T) {
	random, kernels := rand.New(rand.NewPCG(38, 212)), codec.Kernels()
	var encoders []*codec.Encoder
	var decoders []*codec.Decoder
	for _, kernel := range kernels {
		encoders = append(encoders, must(NewEncoder(codec.EncoderOptions{Kernel: kernel})))
		for _, size := range []int{1, 8} {
			decoders = append(decoders, must(NewDecoder(codec.DecoderOptions{Kernel: kernel, ListSize: size})))
		}
	}
	codes := 0
	for _, channel := range []struct {
		name        string
		first, last int
	}{{"dci", 1, 140}, {"uci", 12, 1706}} {
		for a := channel.first; a <= channel.last; a++ {
			if testing.Short() && a > 20 && a%59 != 0 {
				continue
			}
			low, high := validE(channel.name, a)
			sizes, draws := []int{low, high}, *sweep
			if a < 200 {
				draws *= 8 // short payloads have the most cases
			}
			for range draws {
				sizes = append(sizes, int(float64(low)*math.Pow(float64(high)/float64(low), random.Float64())))
			}
			for _, e := range sizes {
				config, payload := Config{Channel: channel.name, A: a, E: e}, randomBits(random, a)
				if channel.name == "dci" {
					config.RNTI = random.IntN(1 << 16)
				}
				code, coded := must(New(config)), referenceEncode(config, payload)
				same(t, code, encode(encoders[random.IntN(len(encoders))], code, payload), coded)
				decodesTo(t, decoders[random.IntN(len(decoders))], code, modulate[float32](coded, 1), payload)
				codes++
			}
			for _, e := range []int{low - 1, high + 1} {
				_, err := New(Config{Channel: channel.name, A: a, E: e})
				refuses(t, err, fmt.Sprintf("E from %d to %d, not %d", low, high, e))
			}
		}
	}
	t.Log(codes, "codes")
}

func refuses(t *testing.T, err error, cause string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), cause) {
		t.Errorf("got %v, want an error with %q", err, cause)
	}
}

func TestBadConfigsNameTheCause(t *testing.T) {
	for config, cause := range map[Config]string{
		{Channel: "dci", A: 0, E: 108}:                 "A from 1 to 140, not 0",
		{Channel: "dci", A: 141, E: 864}:               "A from 1 to 140, not 141",
		{Channel: "dci", A: 85, E: 108}:                "E from 109 to 8192, not 108",
		{Channel: "dci", A: 40, E: 108, RNTI: 1 << 16}: "rnti must be from 0 to 65535",
		{Channel: "uci", A: 11, E: 64}:                 "A from 12 to 1706, not 11",
		{Channel: "uci", A: 1707, E: 9000}:             "A from 12 to 1706, not 1707",
		{Channel: "uci", A: 12, E: 17}:                 "E from 21 to 8192, not 17",
		{Channel: "uci", A: 20, E: math.MinInt}:        "E from 31",
		{Channel: "uci", A: 20, E: 64, RNTI: 1}:        "rnti applies only to a DCI",
		{Channel: "bch", A: 24, E: 0}:                  "the BCH has A = 32 and E = 864",
		{Channel: "pdsch", A: 40, E: 108}:              `unknown channel "pdsch"`,

		{Channel: "psbch", E: 1784}:                                              "E = 1782 or 1386, not A = 32 and E = 1784",
		{Channel: "sci1", A: 11, E: 360}:                                         "A from 12 to 140, not 11",
		{Channel: "sci1", A: 40, E: 360, RNTI: 1}:                                "rnti applies only to a DCI",
		{Channel: "sci2", A: 35, E: 4097}:                                        "E from 59 to 4096, not 4097",
		{Channel: "dci", A: 40, E: 108, NMax: 9}:                                 "free only in a chain",
		{Channel: "chain", A: 40, E: 108, CRC: "none", NMax: 512}:                "n_max must be 9 or 10, not 512",
		{Channel: "chain", A: 40, E: 108, CRC: "crc5"}:                           "unknown crc",
		{Channel: "chain", A: 513, E: 1000, CRC: "none"}:                         "A from 1 to 512, not 513",
		{Channel: "chain", A: 165, E: 1000, CRC: "none", InputInterleaver: true}: "A from 1 to 164, not 165",
		{Channel: "chain", A: 20, E: 22, CRC: "none"}:                            "E from 23 to 8192, not 22",
	} {
		_, err := New(config)
		refuses(t, err, cause)
	}
}

// Each of these was once wrong in another library.
func TestReportedFaults(t *testing.T) {
	encoder, decoder := must(NewEncoder(codec.EncoderOptions{})), must(NewDecoder(codec.DecoderOptions{}))

	// The broadcast CRC, and its verdict.
	word := digits(fmt.Sprintf("%056b", uint64(0x4e699bf674defe)))
	same(t, "BCH", encode(encoder, BCH(), word[:32]), referenceBlock(word, 864, false))
	word[55] ^= 1
	_, result := decode(decoder, BCH(), modulate[float32](referenceBlock(word, 864, false), 1))
	same(t, "BCH with a flipped bit", [2]any{result.OK, result.Syndrome}, [2]any{false, uint32(1)})

	// The leading ones of a DCI.
	for rnti, check := range map[uint16]int{0: 0x7ab5a3, 0xffff: 0x7a4a5c} {
		same(t, rnti, encode(encoder, must(DCI(12, 108, rnti)), make([]byte, 12)), referenceBlock(digits(fmt.Sprintf("%036b", check)), 108, false))
	}

	// The parity check on the lightest row.
	for e, want := range map[int][]int32{207: {190, 221, 235}, 208: {190, 221, 252}} {
		var got []int32
		for _, check := range (*plan.Code)(must(UCI(12, e))).Layout().Segments[0].Parities {
			got = append(got, check.Position)
		}
		same(t, e, got, want)
	}

	// Shortening and puncturing choose other positions.
	for e, want := range map[int][2]int{108: {128, 4416}, 216: {256, 13121}} {
		code, sum := must(DCI(39, e, 0)), 0
		for _, position := range code.InfoPositions() {
			sum += position
		}
		same(t, e, [2]int{code.MotherLength(), sum}, want)
	}
	same(t, "12 bits of UCI", must(UCI(12, 64)).N(), 64)
}

func decoders() (all []*codec.Decoder) {
	for _, size := range []int{1, 8} {
		all = append(all, must(NewDecoder(codec.DecoderOptions{ListSize: size, Arithmetic: "float"})))
		for _, kernel := range codec.Kernels() {
			all = append(all, must(NewDecoder(codec.DecoderOptions{ListSize: size, Kernel: kernel})))
		}
	}
	return all
}

func TestSilenceIsNeverOK(t *testing.T) {
	for _, decoder := range decoders() {
		for _, code := range []*codec.Code{BCH(), must(DCI(40, 108, 0)), must(UCI(12, 32)), must(UCI(100, 200)), must(UCI(400, 1201))} {
			llrs := make([]float32, code.N())
			_, result := decode(decoder, code, llrs)
			same(t, code, result.OK, false)
			if code.K() == 400 {
				copy(llrs, slices.Repeat([]float32{1}, 600))
				_, result = decode(decoder, code, llrs)
				same(t, "one silent segment", result.OK, false)
			}
		}
	}
}

// Each of the 32 copies is at full scale, and 15 of them are wrong.
func TestRepeatedLLRsAddUpWithoutWrapping(t *testing.T) {
	code, payload := must(UCI(20, 8192)), randomBits(rand.New(rand.NewPCG(1, 1)), 20)
	coded := encode(must(NewEncoder(codec.EncoderOptions{})), code, payload)
	var copies [256]int
	for i, position := range (*plan.Code)(code).Layout().Transmit {
		if copies[position]++; copies[position] > 17 {
			coded[i] ^= 1
		}
	}
	for _, decoder := range decoders() {
		wide, result := decode(decoder, code, modulate[int16](coded, math.MaxInt16))
		narrow, _ := decode(decoder, code, modulate[int8](coded, math.MaxInt8))
		same(t, decoder.Options(), [3]any{wide, narrow, result.OK}, [3]any{payload, payload, true})
	}
}

func noise(random *rand.Rand, count int) []float32 {
	llrs := make([]float32, count)
	for i := range llrs {
		llrs[i] = float32(random.NormFloat64())
	}
	return llrs
}

// If the parity checks were decoded as free bits and dropped, a path's metric
// would be that of a word which the encoder cannot make.
func TestEveryPathObeysTheParityChecks(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, decoder := range decoders() {
		for _, e := range []int{32, 256} {
			code, llrs := must(UCI(16, e)), noise(random, e)
			size := decoder.Options().ListSize
			payloads, results := make([]byte, 16*size), make([]codec.Result, size)
			must(0, decoder.SetCode(code))
			for path := range must(codec.DecodeList(decoder, payloads, results, llrs)) {
				payload, check := payloads[16*path:][:16], make([]byte, 6)
				putNumber(check, number(parity(payload, 0x61))^int(results[path].Syndrome))
				metric := 0.0
				for i, sign := range modulate[float32](referenceBlock(slices.Concat(payload, check), e, true), 1) {
					metric += float64(max(0, -sign*llrs[i]))
				}
				if math.Abs(results[path].Metric/metric-1) > 0.03 {
					t.Errorf("%v, %+v, path %d: the metric is %v, want %v", code, decoder.Options(), path, results[path].Metric, metric)
				}
			}
		}
	}
}

func TestTheCRCSeesEightPathsUnlessToldOtherwise(t *testing.T) {
	const frames = 1000
	code := must(UCI(16, 32))
	llrs := noise(rand.New(rand.NewPCG(3, 3)), frames*code.N())
	for option, paths := range map[int]float64{0: 8, 1: 1, 32: 32} {
		results, alarms := make([]codec.Result, frames), 0.0
		must(0, codec.Decode(must(code.NewDecoder(codec.DecoderOptions{ListSize: 32, CRCPaths: option})), make([]byte, frames*16), results, llrs))
		for _, result := range results {
			if result.OK {
				alarms++
			}
		}
		if want := frames * (1 - math.Pow(63.0/64, paths)); math.Abs(alarms-want) > 4*math.Sqrt(want) {
			t.Errorf("crc_paths %d: %v false alarms, want about %.0f", option, alarms, want)
		}
	}
}
