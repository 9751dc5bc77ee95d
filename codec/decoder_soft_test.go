package codec_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/nr"
	"github.com/polarfec/polarfec/internal/statistical"
)

type softResult struct {
	codec.Soft
	messages []byte
	results  []codec.Result
}

func decodeSoft[T codec.LLR](t testing.TB, code *codec.Code, options codec.DecoderOptions, llrs []T, frozenValues ...byte) softResult {
	t.Helper()
	frames := len(llrs) / code.N()
	r := softResult{messages: make([]byte, frames*code.K()), results: make([]codec.Result, frames)}
	r.LLRs, r.MessageLLRs = make([]float32, len(llrs)), make([]float32, len(r.messages))
	if options.Soft = true; options.Algorithm == "" {
		r.ErrorProbabilities = make([]float32, frames)
	}
	if err := codec.DecodeSoft(newDecoder(t, code, options), r.messages, r.results, r.Soft, llrs, frozenValues); err != nil {
		t.Fatal(err)
	}
	return r
}

func requireNear(t testing.TB, what any, got []float32, want []float64, tolerance float64) {
	t.Helper()
	requireEqual(t, what, len(got), len(want))
	for i := range want {
		if !(math.Abs(float64(got[i])-want[i]) <= tolerance) {
			t.Fatalf("%v: value %d is %g, not %g", what, i, got[i], want[i])
		}
	}
}

type softOutputs struct {
	Probability                  float64
	Codeword, Message, Extrinsic []float64
}

type softVector struct {
	codec.Config
	Name                    string
	LLR                     []float64
	MAPCodeword             []float64 `json:"map_codeword"`
	MAPMessage              []float64 `json:"map_message"`
	MLProbability           float64   `json:"ml_probability"`
	Soscl2, Soscl4, Minsum4 softOutputs
	Scan1, Scan4, BP1, BP5  softOutputs
}

func eachSoftVector(t *testing.T, check func(v softVector, code *codec.Code)) {
	lines := slices.Collect(strings.Lines(string(must(os.ReadFile("testdata/soft-vectors.jsonl")))))
	requireEqual(t, "vectors", len(lines), 24)
	for _, line := range lines {
		var v softVector
		must(0, json.Unmarshal([]byte(line), &v))
		check(v, mustBuild(t, v.Config))
	}
}

func TestSoftListMatchesVectors(t *testing.T) {
	eachSoftVector(t, func(v softVector, code *codec.Code) {
		wants := map[codec.DecoderOptions]softOutputs{
			{ListSize: 2, Arithmetic: "exact"}: v.Soscl2,
			{ListSize: 4, Arithmetic: "exact"}: v.Soscl4,
			{ListSize: 4, Arithmetic: "float"}: v.Minsum4,
		}
		if code.K() <= 10 {
			wants[codec.DecoderOptions{ListSize: 1 << code.K(), Arithmetic: "exact"}] = softOutputs{v.MLProbability, v.MAPCodeword, v.MAPMessage, nil}
		}
		for options, want := range wants {
			got, what := decodeSoft(t, code, options, v.LLR), fmt.Sprint(v.Name, options)
			requireNear(t, what, got.LLRs, want.Codeword, 1e-5)
			requireNear(t, what, got.ErrorProbabilities, []float64{1 - want.Probability}, 1e-5)
			if want.Message != nil {
				requireNear(t, what, got.MessageLLRs, want.Message, 1e-5)
			}
		}
	})
}

func TestSCANAndBPMatchAFF3CTAndSionna(t *testing.T) {
	eachSoftVector(t, func(v softVector, code *codec.Code) {
		coarse := slices.Clone(v.LLR) // which fixed holds exactly
		for i, llr := range coarse {
			coarse[i] = math.Round(4*llr) / 4
		}
		for iterations, want := range map[int]softOutputs{1: v.Scan1, 4: v.Scan4} {
			fixed := codec.DecoderOptions{Algorithm: "scan", Iterations: iterations}
			float := codec.DecoderOptions{Algorithm: "scan", Iterations: iterations, Arithmetic: "float"}
			got := decodeSoft(t, code, float, v.LLR)
			for i, llr := range v.LLR {
				got.LLRs[i] -= float32(llr)
			}
			requireNear(t, v.Name, got.MessageLLRs, want.Message, 0)
			requireNear(t, v.Name, got.LLRs, want.Extrinsic, 0)
			requireEqual(t, v.Name, decodeSoft(t, code, fixed, coarse).Soft, decodeSoft(t, code, float, coarse).Soft)
		}
		for iterations, want := range map[int]softOutputs{1: v.BP1, 5: v.BP5} {
			got := decodeSoft(t, code, codec.DecoderOptions{Algorithm: "bp", Iterations: iterations, AllIterations: true, Arithmetic: "exact"}, v.LLR)
			requireNear(t, v.Name, got.MessageLLRs, want.Message, 1e-4)
		}
	})
}

// A codebook is every message of a small code, and its transmitted bits.
type codebook struct {
	code            *codec.Code
	messages, words []byte
}

func codebookOf(t testing.TB, code *codec.Code) codebook {
	book := codebook{code: code}
	for i := range code.K() << code.K() {
		book.messages = append(book.messages, byte(i/code.K()>>(i%code.K())&1))
	}
	book.words = mustEncode(t, code, "", book.messages)
	return book
}

// posteriors returns the probability of a 1 at each transmitted bit and then each message bit, and that of each message.
func (b codebook) posteriors(llrs []float32) (ones, messages []float64) {
	n, k, total := b.code.N(), b.code.K(), 0.0
	ones, messages = make([]float64, n+k), make([]float64, 1<<k)
	for m := range messages {
		word, against := b.words[m*n:][:n], 0.0
		for i, bit := range word {
			against += max(0, float64(llrs[i])*(2*float64(bit)-1))
		}
		messages[m] = math.Exp(-against)
		total += messages[m]
		for i, bit := range word {
			ones[i] += float64(bit) * messages[m]
		}
		for i, bit := range b.messages[m*k:][:k] {
			ones[n+i] += float64(bit) * messages[m]
		}
	}
	for _, values := range [][]float64{ones, messages} {
		for i := range values {
			values[i] /= total
		}
	}
	return ones, messages
}

func probabilityOfOne(llr float32) float64 { return 1 / (1 + math.Exp(float64(llr))) }

// gaps returns by how much a decoder's probabilities miss the true ones on average: those of the
// transmitted bits, of the message bits and of a wrong frame. It counts only frames that pass their CRC.
func (b codebook) gaps(t testing.TB, llrs []float32, decoders ...codec.DecoderOptions) [][3]float64 {
	n, k := b.code.N(), b.code.K()
	var outputs []softResult
	for _, options := range decoders {
		outputs = append(outputs, decodeSoft(t, b.code, options, llrs))
	}
	gaps, frames := make([][3]float64, len(decoders)), len(llrs)/n
	for frame := range frames {
		ones, messages := b.posteriors(llrs[frame*n:][:n])
		for d, got := range outputs {
			if !got.results[frame].OK {
				requireEqual(t, "a failed frame's error probability", got.ErrorProbabilities[frame], 1)
				continue
			}
			decoded := 0
			for i, llr := range got.LLRs[frame*n:][:n] {
				gaps[d][0] += math.Abs(probabilityOfOne(llr)-ones[i]) / float64(frames*n)
			}
			for i, llr := range got.MessageLLRs[frame*k:][:k] {
				gaps[d][1] += math.Abs(probabilityOfOne(llr)-ones[n+i]) / float64(frames*k)
				decoded |= int(got.messages[frame*k+i]) << i
			}
			gaps[d][2] += math.Abs(1-float64(got.ErrorProbabilities[frame])-messages[decoded]) / float64(frames)
		}
	}
	return gaps
}

// This covers CRCs, dynamic frozen bits, both forms, each kind of rate matching and the 5G chains.
func TestSoftOutputOfEveryKindOfCodeIsNearBruteForce(t *testing.T) {
	statistical.Test(t)
	frozenOnes := codec.Config{N: 27, K: 9, FrozenValues: append(slices.Repeat([]int{1, 0, 1}, 6), 0, 0, 0, 0, 0), RateMatching: "shorten-last"}
	for _, code := range append(everyKind(t), mustBuild(t, frozenOnes)) {
		llrs := transmit(t, code, awgn, 2, 12, 1).llrs
		decoders := []codec.DecoderOptions{{ListSize: 1024, Arithmetic: "exact"}, {ListSize: 1024}, {ListSize: 16, Arithmetic: "exact"}, {ListSize: 16}}
		limits := []float64{1e-4, 0.003, 0.03, 0.03}
		if code.CRCWidth() > 3 { // even 1024 paths are few among the words that fail such a CRC
			limits[0], limits[1] = 0.03, 0.03
		}
		for d, gaps := range codebookOf(t, code).gaps(t, llrs, decoders...) {
			if slices.Max(gaps[:]) > limits[d] {
				t.Errorf("%v, %+v: the probabilities are off by %.4f", code, decoders[d], gaps)
			}
		}
	}
}

func TestSoftOutputOfReedMullerCodesIsNearBruteForce(t *testing.T) {
	statistical.Test(t)
	// The max-log rule is off by 0.0066 and 0.0035.
	for _, c := range []struct{ n, k, frames int }{{16, 11, 2000}, {32, 16, 100}} {
		code := mustBuild(t, codec.Config{N: c.n, K: c.k, Construction: "reed-muller"})
		llrs := transmit(t, code, awgn, 2, c.frames**effort, 1).llrs
		gaps := codebookOf(t, code).gaps(t, llrs, codec.DecoderOptions{ListSize: 8})[0]
		if t.Logf("%v: off by %.4f", code, gaps); gaps[0] > 0.0015 {
			t.Errorf("%v: the bits' probabilities are off by %.4f", code, gaps[0])
		}
	}
}

// A calibration counts wrong frames that pass their CRC, and the sum of their predicted probabilities.
type calibration struct{ real, predicted float64 }

func calibrate(t *testing.T, code *codec.Code, options codec.DecoderOptions, ebn0 float64, frames int) (all calibration, bins map[int]*calibration, entropy float64) {
	sent, k := transmit(t, code, awgn, ebn0, frames, 2), code.K()
	got, bins := decodeSoft(t, code, options, sent.llrs), map[int]*calibration{0: {}, -1: {}, -2: {}, -3: {}}
	for i, probability := range got.ErrorProbabilities {
		for _, c := range []*calibration{&all, bins[int(max(-3, math.Log10(float64(probability))))]} {
			if got.results[i].OK {
				c.predicted += float64(probability)
			}
			if got.results[i].OK && !slices.Equal(got.messages[i*k:][:k], sent.messages[i*k:][:k]) {
				c.real++
			}
		}
	}
	for i, bit := range mustEncode(t, code, "", sent.messages) {
		entropy += math.Log2(1+math.Exp(min(40, float64(got.LLRs[i])*(2*float64(bit)-1)))) / float64(len(got.LLRs))
	}
	return all, bins, entropy
}

func TestErrorProbabilityIsCalibrated(t *testing.T) {
	statistical.Test(t)
	for _, c := range []struct {
		config           codec.Config
		listSize, frames int
		ebn0, low, high  float64
	}{
		{codec.Config{N: 128, K: 64}, 8, 40000, 2, 0.92, 1.04},
		{codec.Config{N: 128, K: 64}, 2, 40000, 2, 0.87, 0.98}, // without the leaves' doubt it is 0.76
		{codec.Config{N: 128, K: 64}, 1, 10000, 2, 0.85, 1},
		{codec.Config{N: 128, K: 64}, 64, 5000, 2, 0.85, 1.15},
		{codec.Config{N: 128, K: 64, CRC: "crc6"}, 8, 40000, 2, 0.72, 1.05},
		{codec.Config{N: 100, K: 50, RateMatching: "shorten-last"}, 2, 10000, 2, 0.8, 1}, // 0.41 if shortened inputs count as frozen
		{codec.Config{N: 100, K: 40, RateMatching: "puncture-first"}, 2, 10000, 2, 0.8, 1.1},
		{codec.Config{N: 200, K: 30, RateMatching: "repeat", MotherLength: 128}, 2, 10000, 1, 0.8, 1.1},
		{codec.Config{N: 128, K: 64, Construction: "reed-muller", Convolution: "133"}, 8, 10000, 2, 0.8, 1.1},
		{codec.Config{N: 1024, K: 128}, 8, 2000, 0.5, 0.8, 1.2},
	} {
		code := mustBuild(t, c.config)
		all, bins, entropy := calibrate(t, code, codec.DecoderOptions{ListSize: c.listSize}, c.ebn0, c.frames)
		ratio := all.predicted / all.real
		t.Logf("%v, list %d: %.0f errors, predicted/real %.3f, cross-entropy %.4f", code, c.listSize, all.real, ratio, entropy)
		if !(ratio >= c.low && ratio <= c.high) {
			t.Errorf("%v, list %d: it predicted %.2f times the errors", code, c.listSize, ratio)
		}
		if c.low != 0.92 {
			continue
		}
		if rate := all.real / float64(c.frames); rate < 0.053 || rate > 0.062 || entropy > 0.023 {
			t.Errorf("the frame error rate is %.4f, and the cross-entropy %.4f", rate, entropy)
		}
		for decade := 0; decade > -3; decade-- {
			if bin := bins[decade]; math.Abs(bin.real-bin.predicted) > bin.predicted/4+3*math.Sqrt(bin.predicted) {
				t.Errorf("below 1e%d there were %+v errors", decade, *bin)
			}
		}
	}
}

func TestErrorProbabilityIsCalibratedWithACRC(t *testing.T) {
	statistical.Test(t)
	for _, c := range []struct {
		code   *codec.Code
		frames map[float64]int // at each Eb/N0, so many that some hundreds pass though they are wrong
	}{
		{mustBuild(t, codec.Config{N: 128, K: 64, CRC: "crc6"}), map[float64]int{-1: 10000, 1: 20000, 3: 400000}},
		{mustBuild(t, codec.Config{N: 128, K: 64, CRC: "crc11"}), map[float64]int{-1: 100000, 0: 100000, 1: 200000, 2: 500000}},
		{must(nr.UCI(100, 240)), map[float64]int{-1: 100000, 1: 300000}},
		{must(nr.UCI(16, 64)), map[float64]int{-1: 10000, 1: 20000, 3: 100000}},
	} {
		for ebn0, frames := range c.frames {
			all, _, _ := calibrate(t, c.code, codec.DecoderOptions{ListSize: 8}, ebn0, frames)
			t.Logf("%v at %v dB: %+v", c.code, ebn0, all)
			if ratio := all.predicted / all.real; !(ratio > 1/1.3 && ratio < 1.3) {
				t.Errorf("%v at %v dB: %+v", c.code, ebn0, all)
			}
		}
	}
}

// Min-sum overcharges the best path for each weak frozen bit, which unchecked would make every such frame look wrong.
func TestLongCodesOfLowRateAreCalibrated(t *testing.T) {
	statistical.Test(t)
	code := mustBuild(t, codec.Config{N: 32768, K: 1000})
	for _, arithmetic := range []string{"fixed", "float"} {
		all, _, _ := calibrate(t, code, codec.DecoderOptions{ListSize: 2, Arithmetic: arithmetic}, 0.5, 40)
		if math.Abs(all.predicted-all.real) > 1+3*math.Sqrt(all.real) {
			t.Errorf("%s: %+v", arithmetic, all)
		}
	}
}

func TestTwoSegmentsShareAnErrorProbability(t *testing.T) {
	code := must(nr.UCI(401, 1089))
	sent, k := transmit(t, code, awgn, 1.5, scaled(300), 3), code.K()
	got, passed := decodeSoft(t, code, codec.DecoderOptions{ListSize: 8}, sent.llrs), 0
	words := mustEncode(t, code, "", got.messages)
	for i, result := range got.results {
		requireEqual(t, "certain to be wrong", got.ErrorProbabilities[i] == 1, !result.OK)
		if got.ErrorProbabilities[i] < 1e-3 {
			passed++
			requireEqual(t, "message", signs(got.MessageLLRs[i*k:][:k]), sent.messages[i*k:][:k])
			requireEqual(t, "codeword", signs(got.LLRs[i*code.N():][:code.N()]), words[i*code.N():][:code.N()])
		}
	}
	if passed == 0 || passed == len(got.results) {
		t.Errorf("%d frames passed, which tests only one side", passed)
	}
}

func signs(llrs []float32) []byte {
	bits := make([]byte, len(llrs))
	for i, llr := range llrs {
		if llr < 0 {
			bits[i] = 1
		}
	}
	return bits
}

func TestSoftOutputChangesNoDecision(t *testing.T) {
	code := mustBuild(t, codec.Config{N: 256, K: 150, CRC: "crc11", Systematic: true})
	llrs := transmit(t, code, awgn, 2, scaled(50), 4).llrs
	for _, size := range []int{2, 5, 8, 16, 40} {
		for _, options := range append(everyDecoder(size), codec.DecoderOptions{ListSize: size, Arithmetic: "exact"}) {
			messages, results := mustDecode(t, code, options, llrs)
			got := decodeSoft(t, code, options, llrs)
			requireEqual(t, options, got.messages, messages)
			requireEqual(t, options, got.results, results)
		}
	}
}

func everySoftDecoder() (all []codec.DecoderOptions) {
	for _, arithmetic := range []string{"fixed", "float", "exact"} {
		all = append(all, codec.DecoderOptions{ListSize: 4, Arithmetic: arithmetic},
			codec.DecoderOptions{Algorithm: "scan", Arithmetic: arithmetic}, codec.DecoderOptions{Algorithm: "bp", Arithmetic: arithmetic})
	}
	return all
}

func TestIntegersStateTheirScale(t *testing.T) {
	code := mustBuild(t, codec.Config{N: 64, K: 30})
	floats := transmit(t, code, awgn, 1, 5, 5).llrs
	whole := make([]int16, len(floats))
	for i, llr := range floats {
		whole[i] = int16(4 * llr)
		floats[i] = float32(whole[i]) / 4
	}
	for _, options := range everySoftDecoder() {
		want := decodeSoft(t, code, options, floats).Soft
		options.LLRScale = 0.25
		requireEqual(t, options, decodeSoft(t, code, options, whole).Soft, want)
	}
}

func TestSoftOutputFollowsFrozenValues(t *testing.T) {
	code, random := mustBuild(t, codec.Config{N: 64, K: 30}), rand.New(rand.NewPCG(6, 0))
	llrs, values, offset := transmit(t, code, awgn, 1, 3, 6).llrs, drawBits(random, 3*34), make([]byte, 3*64)
	must(0, must(code.NewEncoder(codec.EncoderOptions{})).EncodeWithFrozen(offset, make([]byte, 3*30), values))
	flipped := func(llrs []float32) []float32 {
		llrs = slices.Clone(llrs)
		for i, bit := range offset {
			llrs[i] *= 1 - 2*float32(bit)
		}
		return llrs
	}
	for _, options := range everySoftDecoder() {
		want := decodeSoft(t, code, options, llrs).Soft
		want.LLRs = flipped(want.LLRs)
		requireEqual(t, options, decodeSoft(t, code, options, flipped(llrs), values...).Soft, want)
	}
}

// An iterative receiver subtracts its input, so a large one must never come back smaller, nor as an infinity.
func TestSoftOutputOfUnkindInput(t *testing.T) {
	code := mustBuild(t, codec.Config{N: 100, K: 40})
	sent := transmit(t, code, awgn, 100, 1, 7)
	word := signs(sent.llrs)
	for _, options := range everySoftDecoder() {
		for _, magnitude := range []float64{0, 1e-30, 3, 200, 1e6, math.Inf(1)} {
			llrs := make([]float64, len(word))
			for i, bit := range word {
				llrs[i] = magnitude * (1 - 2*float64(bit))
			}
			got := decodeSoft(t, code, options, llrs)
			for i, llr := range got.LLRs {
				strength := float64(llr) * (1 - 2*float64(word[i]))
				if !(strength >= 0.99*min(magnitude, 1e30)-1e-4 && strength <= math.MaxFloat32) {
					t.Fatalf("%+v: %g came back as %g", options, llrs[i], llr)
				}
			}
			if wrong := got.ErrorProbabilities; wrong != nil && (wrong[0] > 0.99) != (magnitude < 1) {
				t.Errorf("%+v: at a magnitude of %g the error probability is %g", options, magnitude, wrong[0])
			}
		}
	}
}

func TestSCANAndBPErrorRates(t *testing.T) {
	statistical.Test(t)
	for _, systematic := range []bool{false, true} {
		code := mustBuild(t, codec.Config{N: 1024, K: 512, Construction: "nr", Systematic: systematic})
		trials := []trial{{code, awgn, 2, 8000}, {code, awgn, 2.5, 24000}}
		for options, ranges := range map[codec.DecoderOptions][2][2]float64{
			{Algorithm: "scan"}:                {{0.105, 0.137}, {0.014, 0.021}},
			{Algorithm: "scan", Iterations: 4}: {{0.059, 0.084}, {0.006, 0.011}},
			{Algorithm: "bp"}:                  {{0.087, 0.116}, {0.012, 0.019}},
		} {
			for i, r := range trials {
				if systematic && i > 0 {
					continue
				}
				rate := float64(r.frameErrors(t, options)) / float64(r.frames**effort)
				t.Logf("%v, %s %d, %g dB: %.4f", code, options.Algorithm, options.Iterations, r.ebn0, rate)
				if rate > ranges[i][1] || rate < ranges[i][0] && !systematic {
					t.Errorf("%v, %+v: the rate at %g dB is %.4f, outside %v", code, options, r.ebn0, rate, ranges[i])
				}
			}
		}
	}
}

func TestDecisionLLRsAreThoseOfPlainSC(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 0))
	for _, n := range []int{8, 128} {
		code := mustBuild(t, codec.Config{N: n, K: n / 2, FrozenValues: slices.Repeat([]int{0, 1}, n/4)})
		message, llrs := drawBits(random, code.K()), make([]float64, n)
		for i := range llrs {
			llrs[i] = float64(random.IntN(61)-30) / 8 // which fixed holds exactly
		}
		for _, options := range append(everyDecoder(1), codec.DecoderOptions{Arithmetic: "exact"}) {
			decoded, _ := mustDecode(t, code, options, llrs)
			for _, c := range []struct{ genie, path []byte }{{message, message}, {nil, decoded}} {
				u, want, got := byDefinition(mustEncode(t, code, "", c.path)), make([]float64, n), make([]float32, n)
				for i := range want {
					want[i] = map[bool]rule{false: minSum, true: sumProduct}[options.Arithmetic == "exact"].nextLLR(llrs, u[:i])
				}
				must(0, codec.DecisionLLRs(newDecoder(t, code, options), got, llrs, c.genie))
				requireNear(t, options, got, want, 1e-5)
			}
		}
	}
}

func TestListsOfABatchAreThoseOfItsFrames(t *testing.T) {
	code := mustBuild(t, codec.Config{N: 100, K: 40, CRC: "crc6"})
	const frames = 11
	llrs := transmit(t, code, awgn, 1, frames, 9).llrs
	for _, options := range slices.Concat(everyDecoder(1), everyDecoder(3), everyDecoder(8), everyDecoder(40)) {
		size := options.ListSize
		messages, results := make([]byte, frames*size*40), make([]codec.Result, frames*size)
		requireEqual(t, "paths", must(codec.DecodeList(newDecoder(t, code, options), messages, results, llrs)), size)
		for i := range frames {
			wantMessages, wantResults := finalList(t, code, options, llrs[i*100:][:100])
			requireEqual(t, options, messages[i*size*40:][:size*40], wantMessages)
			requireEqual(t, options, results[i*size:][:size], wantResults)
		}
	}
}

func TestSoftMistakesAreNamed(t *testing.T) {
	plain, pac := mustBuild(t, codec.Config{N: 64, K: 20, CRC: "crc6"}), mustBuild(t, codec.Config{N: 64, K: 20, Convolution: "133"})
	for words, options := range map[string]codec.DecoderOptions{
		"choose list, scan or bp":     {Algorithm: "flip"},
		"only to scan and bp":         {Iterations: 3},
		"only to bp":                  {Algorithm: "scan", AllIterations: true},
		"from 1 to 1000":              {Algorithm: "bp", Iterations: -1},
		"list_size is 8":              {Algorithm: "bp", ListSize: 8},
		"adaptive does not apply":     {Algorithm: "scan", Adaptive: true},
		"llr_scale is NaN":            {LLRScale: math.NaN()},
		"llr_scale is -1, but must b": {LLRScale: -1},
	} {
		_, err := plain.NewDecoder(options)
		requireError(t, err, words)
	}
	for _, code := range []*codec.Code{pac, must(nr.UCI(12, 64))} {
		_, err := code.NewDecoder(codec.DecoderOptions{Algorithm: "scan"})
		requireError(t, err, "dynamic frozen bits")
	}

	sc, list := newDecoder(t, plain, codec.DecoderOptions{}), newDecoder(t, plain, codec.DecoderOptions{ListSize: 2, Soft: true})
	bp := newDecoder(t, plain, codec.DecoderOptions{Algorithm: "bp", Soft: true})
	message, llrs, room := make([]byte, 20), make([]float32, 64), make([]float32, 64)
	requireError(t, codec.DecodeSoft(sc, message, nil, codec.Soft{LLRs: room}, llrs, nil), "soft option")
	requireError(t, codec.DecodeSoft(list, message, nil, codec.Soft{LLRs: room}, make([]int8, 64), nil), "set llr_scale")
	requireError(t, codec.DecodeSoft(list, message, nil, codec.Soft{LLRs: room[:63]}, llrs, nil), "room for 63 LLRs")
	requireError(t, codec.DecodeSoft(bp, message, nil, codec.Soft{ErrorProbabilities: room}, llrs, nil), "no error probability")
	_, err := codec.DecodeList(bp, message, nil, llrs)
	requireError(t, err, "keep no list")
	requireError(t, codec.DecisionLLRs(list, room, llrs, nil), "size 1")
	requireError(t, codec.DecisionLLRs(sc, room[:63], llrs, nil), "room for 63 decision LLRs")
	requireError(t, codec.DecisionLLRs(sc, room, llrs, message[:19]), "the genie has 19 bytes")
	message[7] = 2
	requireError(t, codec.DecisionLLRs(sc, room, llrs, message), "index 7: a bit of the genie must be 0 or 1, not 2")
}

func TestSoftOutputDoesNotAllocate(t *testing.T) {
	code := mustBuild(t, codec.Config{N: 100, K: 40, CRC: "crc6"})
	llrs := transmit(t, code, awgn, 1, 3, 10).llrs
	for _, options := range append(everySoftDecoder(), codec.DecoderOptions{ListSize: 4, Kernel: "portable"}, codec.DecoderOptions{Kernel: "portable"}) {
		got := decodeSoft(t, code, options, llrs)
		options.Soft = true
		decoder, decisions := newDecoder(t, code, options), make([]float32, 3*128)
		requireEqual(t, options, testing.AllocsPerRun(3, func() {
			must(0, codec.DecodeSoft(decoder, got.messages, got.results, got.Soft, llrs, nil))
			if options.ListSize == 0 && options.Algorithm == "" {
				must(0, codec.DecisionLLRs(decoder, decisions, llrs, nil))
			}
		}), 0)
	}
}
