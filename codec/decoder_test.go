package codec_test

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/polarfec/polarfec/codec"
)

// scaled cuts a count down under -short, for emulators and the race detector.
func scaled(count int) int {
	if testing.Short() {
		return count / 10
	}
	return count
}

func newDecoder(t testing.TB, code *codec.Code, options codec.DecoderOptions) *codec.Decoder {
	t.Helper()
	decoder, err := code.NewDecoder(options)
	if err != nil {
		t.Fatal(err)
	}
	return decoder
}

func decodeAs[T codec.LLR](t testing.TB, decoder *codec.Decoder, code *codec.Code, values []float32) ([]byte, []codec.Result) {
	t.Helper()
	llrs, results := make([]T, len(values)), make([]codec.Result, len(values)/code.N())
	for i, value := range values {
		llrs[i] = T(value)
	}
	messages := make([]byte, len(results)*code.K())
	if err := codec.Decode(decoder, messages, results, llrs); err != nil {
		t.Fatal(err)
	}
	return messages, results
}

var everyType = []func(testing.TB, *codec.Decoder, *codec.Code, []float32) ([]byte, []codec.Result){
	decodeAs[float32], decodeAs[float64], decodeAs[int16], decodeAs[int8],
}

func requireError(t testing.TB, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got error %v, want one with %q", err, words)
	}
}

// A round trip cannot tell which sign means 0.
func TestSignAndBitValues(t *testing.T) {
	code := mustBuild(t, codec.Config{N: 8, InfoPositions: []int{3, 5, 6, 7}})
	for _, options := range slices.Concat(everyDecoder(1), everyDecoder(4), []codec.DecoderOptions{{Arithmetic: "exact"}}) {
		for _, decode := range everyType {
			got, _ := decode(t, newDecoder(t, code, options), code, []float32{-4, 4, -4, 4, 4, -4, 4, -4, 4, -4, 4, -4, -4, 4, -4, 4})
			requireEqual(t, options, got, fromDigits("1011"+"1010"))
		}
	}
}

func TestSilenceIsNeverOK(t *testing.T) {
	for _, config := range []codec.Config{{N: 64, K: 20}, {N: 100, K: 60, CRC: "crc11"}, {N: 300, K: 20, CRC: "crc6"}} {
		code := mustBuild(t, config)
		llrs := make([]float32, 40*code.N())
		llrs[3] = float32(math.Copysign(0, -1))
		for _, options := range slices.Concat(everyDecoder(1), everyDecoder(8)) {
			for _, decode := range everyType {
				messages, results := decode(t, newDecoder(t, code, options), code, llrs)
				requireEqual(t, "ties decide 0", messages, make([]byte, len(messages)))
				requireEqual(t, options, results, slices.Repeat([]codec.Result{{Syndrome: math.MaxUint32}}, 40))
			}
		}
	}
}

// Ties decide 0, and the all-zero word passes a CRC that starts from 0.
func TestNearSilenceIsNeverOK(t *testing.T) {
	code := mustBuild(t, codec.Config{N: 100, K: 20, CRC: "crc11"})
	for _, options := range slices.Concat(everyDecoder(1), everyDecoder(8)) {
		for heard, want := range map[int]bool{19: false, 20: true} {
			llrs := append(slices.Repeat([]int8{1}, heard), make([]int8, 100-heard)...)
			_, results := mustDecode(t, code, options, llrs)
			requireEqual(t, options, results[0].OK, want)
		}
	}
}

// Erasures leave a codeword less to contradict, which must not make noise look like a signal.
func TestQualityAllowsForErasures(t *testing.T) {
	code := mustBuild(t, codec.Config{N: 256, K: 53, CRC: "crc11"})
	const frames = 200
	for _, erased := range []float64{0, 0.5} {
		noise := transmit(t, code, sometimes(erased, 0), -100, frames, 1)
		for _, options := range everyDecoder(8) {
			_, results := mustDecode(t, code, options, noise.llrs)
			mean := 0.0
			for _, result := range results {
				mean += float64(result.Quality) / frames
			}
			if mean > 0 {
				t.Errorf("%+v: noise with %v erased has a mean quality of %.2f", options, erased, mean)
			}
		}
	}
}

// A list this long holds paths so far behind the best that their own metrics saturate.
func TestTheListIsInOrderOfItsMetrics(t *testing.T) {
	code := mustBuild(t, codec.Config{N: 64, K: 5})
	llrs := transmit(t, code, awgn, 8, 1, 1).llrs
	for _, options := range everyDecoder(32) {
		results := make([]codec.Result, 32)
		if _, err := codec.DecodeList(newDecoder(t, code, options), make([]byte, 32*5), results, llrs); err != nil {
			t.Fatal(err)
		}
		if !slices.IsSortedFunc(results, func(a, b codec.Result) int { return cmp.Compare(a.Metric, b.Metric) }) {
			t.Errorf("%+v: %v", options, results)
		}
	}
}

func TestAContradictedCertaintyWeighsMuch(t *testing.T) {
	code, certain := mustBuild(t, codec.Config{N: 2, K: 1}), float32(math.Inf(1))
	for _, options := range everyDecoder(1) {
		if _, results := mustDecode(t, code, options, []float32{certain, -certain}); results[0].Metric < 1e38 {
			t.Errorf("%+v: the metric is %g", options, results[0].Metric)
		}
	}
}

func TestPackedBitsAreMostSignificantFirst(t *testing.T) {
	code := mustBuild(t, codec.Config{N: 16, InfoPositions: []int{11, 13, 14, 15}})
	for _, kernel := range codec.Kernels() {
		encoder, err := code.NewEncoder(codec.EncoderOptions{Packed: true, Kernel: kernel})
		codeword, message := make([]byte, 2), []byte{0xff}
		if err = errors.Join(err, encoder.Encode(codeword, []byte{0xb7})); err != nil { // the last four bits are spare
			t.Fatal(err)
		}
		requireEqual(t, kernel, codeword, []byte{0xa5, 0xa5})
		decoder := newDecoder(t, code, codec.DecoderOptions{Packed: true, Kernel: kernel})
		err = codec.Decode(decoder, message, nil, slices.Repeat([]int8{-4, 4, -4, 4, 4, -4, 4, -4}, 2))
		requireEqual(t, err, message, []byte{0xb0})
	}
}

// With CRCPaths, a decoder returns the first of the best few paths that passes, or else the best.
func TestChoiceAmongPaths(t *testing.T) {
	code := mustBuild(t, codec.Config{N: 128, K: 64, CRC: "crc11"})
	frames := transmit(t, code, awgn, 1.5, 200, 1)
	beyond := 0
	for llrs := range slices.Chunk(frames.llrs, code.N()) {
		for _, options := range everyDecoder(8) {
			messages, results := finalList(t, code, options, llrs)
			first := slices.IndexFunc(results, func(r codec.Result) bool { return r.OK })
			for _, options.CRCPaths = range []int{1, 2, 8} {
				rank := max(0, first)
				if first >= options.CRCPaths {
					rank, beyond = 0, beyond+1
				}
				message, result := mustDecode(t, code, options, llrs)
				requireEqual(t, options, message, messages[rank*64:][:64])
				requireEqual(t, options, result[0], results[rank])
			}
		}
	}
	if beyond == 0 {
		t.Error("no frame had its passing path beyond the limit")
	}
}

func TestAdaptiveTriesLongerListsOnlyOnFailure(t *testing.T) {
	code := mustBuild(t, codec.Config{N: 128, K: 64, CRC: "crc11"})
	frames := transmit(t, code, awgn, 1.5, 200, 2)
	for _, options := range everyDecoder(32) {
		options.Adaptive = true
		got, _ := mustDecode(t, code, options, frames.llrs)
		options.Adaptive = false
		want, used := make([]byte, len(got)), map[int]bool{}
		for _, options.ListSize = range []int{32, 8, 1} {
			messages, results := mustDecode(t, code, options, frames.llrs)
			for i, result := range results {
				if result.OK || options.ListSize == 32 {
					used[options.ListSize] = true
					copy(want[64*i:], messages[64*i:][:64])
				}
			}
		}
		requireEqual(t, options, got, want)
		requireEqual(t, "list sizes that passed", len(used), 3)
	}
}

func TestDecodersHaveNoMemory(t *testing.T) {
	large := mustBuild(t, codec.Config{N: 1024, K: 900, CRC: "crc32"})
	rapid.Check(t, func(r *rapid.T) {
		n := rapid.IntRange(20, 700).Draw(r, "n")
		code := mustBuild(t, codec.Config{
			N: n, K: rapid.IntRange(1, n/2-6).Draw(r, "k"), CRC: "crc6", Systematic: rapid.Bool().Draw(r, "systematic"),
		})
		options := rapid.SampledFrom(everyDecoder(rapid.SampledFrom([]int{1, 1, 2, 8, 11, 32, 40}).Draw(r, "list"))).Draw(r, "decoder")
		options.Adaptive = rapid.Bool().Draw(r, "adaptive")
		decode := everyType[rapid.IntRange(0, 3).Draw(r, "type")]
		frames := transmit(t, code, awgn, 1, rapid.IntRange(1, 4+64/options.ListSize).Draw(r, "frames"), 3)

		// This decoder has served another code, and has stopped at an error.
		used := newDecoder(t, large, options)
		other := transmit(t, large, awgn, 3, 2, 4).llrs
		other[1500] = float32(math.NaN())
		requireError(t, codec.Decode(used, make([]byte, 1800), nil, other), "NaN")
		if err := used.SetCode(code); err != nil {
			r.Fatal(err)
		}
		messages, results := decode(t, used, code, frames.llrs)
		for i := range results {
			message, result := decode(t, newDecoder(t, code, options), code, frames.llrs[i*n:][:n])
			if !slices.Equal(message, messages[i*code.K():][:code.K()]) || result[0] != results[i] {
				r.Fatalf("frame %d of the batch gave %+v, but alone in a fresh decoder %+v", i, results[i], result[0])
			}
		}
	})
}

func TestNoAllocation(t *testing.T) {
	for _, config := range []codec.Config{{N: 32, K: 16}, {N: 200, K: 90, CRC: "crc11", Systematic: true}} {
		code := mustBuild(t, config)
		frames := transmit(t, code, awgn, 1, 16, 5)
		codewords, results, whole := make([]byte, 16*code.N()), make([]codec.Result, 16), make([]int8, code.N())
		for _, options := range slices.Concat(everyDecoder(1), everyDecoder(16), []codec.DecoderOptions{{ListSize: 16, Arithmetic: "exact"}}) {
			options.Adaptive = config.CRC != ""
			decoder := newDecoder(t, code, options)
			encoder, err := code.NewEncoder(codec.EncoderOptions{Kernel: options.Kernel})
			allocations := testing.AllocsPerRun(scaled(20), func() {
				_, listErr := codec.DecodeList(decoder, frames.messages[:options.ListSize*code.K()], results[:options.ListSize], whole)
				err = errors.Join(err, listErr, encoder.Encode(codewords, frames.messages), codec.Decode(decoder, frames.messages, results, frames.llrs))
			})
			requireEqual(t, options, fmt.Sprint(allocations, err), "0 <nil>")
		}
	}
}

func TestBadCallsNameTheirCause(t *testing.T) {
	code, larger := mustBuild(t, codec.Config{N: 16, K: 8}), mustBuild(t, codec.Config{N: 1 << 17, K: 8})
	for words, options := range map[string]codec.DecoderOptions{
		"list size -1 is outside":   {ListSize: -1},
		"list size 1025 is outside": {ListSize: 1025},
		`unknown arithmetic "int"`:  {Arithmetic: "int"},
		`kernel "sse" is not`:       {Kernel: "sse"},
		"needs a code with a CRC":   {ListSize: 8, Adaptive: true},
		"CRC paths, -1":             {CRCPaths: -1},
		"times mother length":       {ListSize: 512},
	} {
		_, err := larger.NewDecoder(options)
		requireError(t, err, words)
	}
	_, err := new(codec.Code).NewDecoder(codec.DecoderOptions{})
	requireError(t, err, "no code")

	for _, options := range everyDecoder(2) {
		decoder, messages := newDecoder(t, code, options), slices.Repeat([]byte{9}, 24)
		requireError(t, codec.Decode(decoder, messages, nil, make([]int8, 47)), "47 LLRs are not a whole number of frames of n = 16")
		requireError(t, codec.Decode(decoder, messages, nil, make([]int8, 64)), "has 24 bytes, but 4 frames of k = 8 take 32")
		requireError(t, codec.Decode(decoder, messages, make([]codec.Result, 2), make([]int8, 48)), "room for 2 results")
		requireError(t, decoder.SetCode(larger), "too large")
		requireError(t, decoder.SetCode(nil), "no code")

		llrs := slices.Repeat([]float64{1}, 48)
		llrs[21] = math.NaN()
		requireEqual[error](t, options, codec.Decode(decoder, messages, nil, llrs), &codec.FrameError{Frame: 1, Index: 5, Problem: "the LLR is NaN"})
		requireEqual(t, "the frame before the NaN", messages[:9], []byte{0, 0, 0, 0, 0, 0, 0, 0, 9})

		encoder, _ := code.NewEncoder(codec.EncoderOptions{Kernel: options.Kernel})
		requireError(t, encoder.Encode(make([]byte, 48), messages), "frame 1, index 0: a bit must be 0 or 1, not 9")
		requireError(t, encoder.Encode(make([]byte, 48), messages[:7]), "7 bytes are not a whole number of messages")
		requireError(t, encoder.Encode(make([]byte, 15), messages[:8]), "has 15 bytes")
	}
}

func TestTheEnvironmentChoosesTheKernel(t *testing.T) {
	code := mustBuild(t, codec.Config{N: 16, K: 8})
	for _, kernel := range codec.Kernels() {
		t.Setenv("POLARFEC_KERNEL", kernel)
		requireEqual(t, "kernel", newDecoder(t, code, codec.DecoderOptions{}).Options().Kernel, kernel)
	}
	t.Setenv("POLARFEC_KERNEL", "altivec")
	_, err := codec.Kernel()
	requireError(t, err, `POLARFEC_KERNEL "altivec" is not available`)
}

func TestTheLargestCode(t *testing.T) {
	n := 1 << 20
	if testing.Short() {
		n >>= 5
	}
	code := mustBuild(t, codec.Config{N: n, K: n / 2, CRC: "crc32", Systematic: true})
	frames := transmit(t, code, awgn, 2.5, 1, 6)
	for _, options := range slices.Concat(everyDecoder(1), everyDecoder(4), []codec.DecoderOptions{{ListSize: 32}}) {
		messages, results := mustDecode(t, code, options, frames.llrs)
		if !results[0].OK || !slices.Equal(messages, frames.messages) {
			t.Errorf("%+v lost the frame: %+v", options, results[0])
		}
	}
}

// Kernels borrow their goroutine's stack, which the collector moves and scans.
func TestGoroutinesShareACodeUnderTheCollector(t *testing.T) {
	code := mustBuild(t, codec.Config{N: 256, K: 117, CRC: "crc11"})
	frames := transmit(t, code, awgn, 2, 20, 7)
	want, _ := mustDecode(t, code, codec.DecoderOptions{ListSize: 8, Kernel: "portable"}, frames.llrs)
	var group sync.WaitGroup
	for range scaled(200) {
		decoder := newDecoder(t, code, codec.DecoderOptions{ListSize: 8})
		group.Go(func() {
			got := make([]byte, len(want))
			for range 1 + rand.IntN(8) {
				if err := codec.Decode(decoder, got, nil, frames.llrs); err != nil || !slices.Equal(got, want) {
					t.Errorf("a goroutine decoded other bits: %v", err)
				}
			}
			runtime.GC()
		})
	}
	group.Wait()
}
