package codec_test

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/polarfec/polarfec/codec"
)

// A plainPath is a path of the textbook list decoder below, which shares nothing
// with the product: it copies paths, prunes nothing and recomputes every LLR.
type plainPath struct {
	u      []byte
	metric float64
}

type rule struct {
	f    func(a, b float64) float64
	cost func(llr float64) float64 // of deciding 0
}

var (
	minSum = rule{
		func(a, b float64) float64 { return math.Copysign(min(math.Abs(a), math.Abs(b)), a*b) },
		func(llr float64) float64 { return max(0, -llr) },
	}
	sumProduct = rule{
		func(a, b float64) float64 { return math.Log((1 + math.Exp(a+b)) / (math.Exp(a) + math.Exp(b))) },
		func(llr float64) float64 { return math.Log(1 + math.Exp(-llr)) },
	}
)

// nextLLR returns the LLR of the bit that follows the decided ones.
func (r rule) nextLLR(llrs []float64, decided []byte) float64 {
	half := len(llrs) / 2
	if half == 0 {
		return llrs[0]
	}
	child := make([]float64, half)
	if len(decided) < half {
		for i := range child {
			child[i] = r.f(llrs[i], llrs[half+i])
		}
		return r.nextLLR(child, decided)
	}
	for i, bit := range byDefinition(decided[:half]) {
		child[i] = llrs[half+i] + (1-2*float64(bit))*llrs[i]
	}
	return r.nextLLR(child, decided[half:])
}

// decode returns the final list's messages, best first, and whether a tie had a say in it.
func (r rule) decode(llrs []float64, info []int, size int) (messages []byte, tie bool) {
	messages, cutByTie, orderedByTie := r.survivors(llrs, info, size)
	return messages, cutByTie || orderedByTie
}

// survivors is decode, with the ties that chose the paths apart from those that only ordered them.
func (r rule) survivors(llrs []float64, info []int, size int) (messages []byte, cutByTie, orderedByTie bool) {
	paths := []plainPath{{}}
	for position := range llrs {
		var next []plainPath
		for _, path := range paths {
			llr := r.nextLLR(llrs, path.u)
			next = append(next, plainPath{slices.Concat(path.u, []byte{0}), path.metric + r.cost(llr)})
			if slices.Contains(info, position) {
				next = append(next, plainPath{slices.Concat(path.u, []byte{1}), path.metric + r.cost(-llr)})
			}
		}
		slices.SortStableFunc(next, func(a, b plainPath) int { return cmp.Compare(a.metric, b.metric) })
		cutByTie = cutByTie || len(next) > size && next[size].metric-next[size-1].metric < 1e-9
		paths = next[:min(len(next), size)]
	}
	for i, path := range paths {
		orderedByTie = orderedByTie || i > 0 && path.metric-paths[i-1].metric < 1e-9
		for _, position := range info {
			messages = append(messages, path.u[position])
		}
	}
	return messages, cutByTie, orderedByTie
}

// everyDecoder returns the options of each decoder that follows the min-sum rule.
func everyDecoder(listSize int) []codec.DecoderOptions {
	all := []codec.DecoderOptions{{ListSize: listSize, Arithmetic: "float"}}
	for _, kernel := range codec.Kernels() {
		all = append(all, codec.DecoderOptions{ListSize: listSize, Kernel: kernel})
	}
	return all
}

func finalList[T codec.LLR](t testing.TB, code *codec.Code, options codec.DecoderOptions, llrs []T) ([]byte, []codec.Result) {
	t.Helper()
	messages, results := make([]byte, options.ListSize*code.K()), make([]codec.Result, options.ListSize)
	paths, err := codec.DecodeList(newDecoder(t, code, options), messages, results, llrs)
	if err != nil {
		t.Fatal(err)
	}
	return messages[:paths*code.K()], results[:paths]
}

// wholeLLRs returns noise as int8, which fixed arithmetic takes unrounded, and as floats.
func wholeLLRs(random *rand.Rand, n int) ([]int8, []float64) {
	whole, floats := make([]int8, n), make([]float64, n)
	for i := range whole {
		whole[i] = int8(random.IntN(255) - 127)
		floats[i] = float64(whole[i])
	}
	return whole, floats
}

func TestPruningLosesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	compared := map[int]int{}
	check := func(n int, info []int, size int) {
		code := mustBuild(t, codec.Config{N: n, InfoPositions: info})
		whole, floats := wholeLLRs(random, n)
		if want, tie := minSum.decode(floats, code.InfoPositions(), size); !tie {
			compared[size]++
			for _, options := range everyDecoder(size) {
				got, _ := finalList(t, code, options, whole)
				requireEqual(t, fmt.Sprint(info, whole, options), got, want)
			}
		}
	}
	for mask := 1; mask < 256; mask++ {
		info := slices.DeleteFunc([]int{0, 1, 2, 3, 4, 5, 6, 7}, func(i int) bool { return mask>>i&1 == 0 })
		for _, size := range []int{1, 2, 3, 8, 16, 32} {
			check(8, info, size)
		}
	}
	for range scaled(1500) {
		n := 2 << random.IntN(7)
		k := 1 + random.IntN(n)
		info := random.Perm(n)[:k]
		if random.IntN(4) > 0 {
			info = mustBuild(t, codec.Config{N: n, K: k}).InfoPositions()
		}
		check(n, info, []int{1, 2, 3, 4, 8, 16}[random.IntN(6)])
	}
	for _, size := range []int{1, 2, 3, 8, 16, 32} {
		if compared[size] < 20 {
			t.Errorf("only %d frames at list %d were free of ties", compared[size], size)
		}
	}
}

// largeLLRs returns a repeated code, and int8 noise whose sums at each position nearly fill 16 bits between them.
func largeLLRs(t *testing.T, random *rand.Rand, length, k int) (code *codec.Code, whole []int8, sums []float64) {
	const repeats = 128
	info := random.Perm(length)[:k]
	if random.IntN(2) == 0 {
		info = mustBuild(t, codec.Config{N: length, K: k}).InfoPositions()
	}
	code = mustBuild(t, codec.Config{N: repeats * length, MotherLength: length, RateMatching: "repeat", InfoPositions: info})
	whole, sums = make([]int8, code.N()), make([]float64, length)
	for position := range sums {
		largest := math.MaxInt16 / length
		sum := (largest - random.IntN(largest/2)) * (1 - 2*random.IntN(2))
		sums[position] = float64(sum)
		for i := position; sum != 0; i += length {
			whole[i] = int8(max(-127, min(127, sum)))
			sum -= int(whole[i])
		}
	}
	return code, whole, sums
}

// No sum in the tree can pass the sum of the channel's magnitudes. While that fits 16 bits, the
// list must be the textbook's, however far apart its metrics are. Repetition makes the LLRs large.
func TestLargeMetricsChangeNoSurvivor(t *testing.T) {
	random, compared := rand.New(rand.NewPCG(4, 4)), 0
	for range scaled(600) {
		length, size := 4<<random.IntN(4), []int{1, 2, 4, 7, 8, 16, 32}[random.IntN(7)]
		code, whole, sums := largeLLRs(t, random, length, 1+random.IntN(length))
		if want, tie := minSum.decode(sums, code.InfoPositions(), size); !tie {
			compared++
			for _, options := range everyDecoder(size) {
				got, _ := finalList(t, code, options, whole)
				requireEqual(t, fmt.Sprint(code.InfoPositions(), sums, options), got, want)
			}
		}
	}
	if compared < scaled(400) {
		t.Errorf("only %d frames were free of ties", compared)
	}
}

// Real LLRs have no ties, so the float decoders are held to longer codes and lists.
func TestFloatDecodersMatchThePlainOne(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range scaled(100) {
		n, size := 2<<random.IntN(7), []int{1, 4, 8, 32, 50}[random.IntN(5)]
		code := mustBuild(t, codec.Config{N: n, K: 1 + random.IntN(n)})
		llrs := make([]float64, n)
		for i := range llrs {
			llrs[i] = 2 + 2*random.NormFloat64()
		}
		for arithmetic, r := range map[string]rule{"float": minSum, "exact": sumProduct} {
			// The plain exact rule rounds tiny LLRs to 0, which counts as a tie.
			if want, tie := r.decode(llrs, code.InfoPositions(), size); !tie {
				got, _ := finalList(t, code, codec.DecoderOptions{ListSize: size, Arithmetic: arithmetic}, llrs)
				requireEqual(t, fmt.Sprint(code, " ", arithmetic, " ", size), got, want)
			} else if arithmetic == "float" {
				t.Fatal("a tie between real LLRs")
			}
		}
	}
}

func TestAListThatHoldsEveryWordIsMaximumLikelihood(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range scaled(300) {
		requireMaximumLikelihood(t, random, 1+random.IntN(5), 32)
	}
}

func requireMaximumLikelihood(t *testing.T, random *rand.Rand, k, listSize int) {
	code := mustBuild(t, codec.Config{N: k + 1 + random.IntN(40), K: k, Systematic: random.IntN(2) == 0})
	whole, floats := wholeLLRs(random, code.N())
	var want []float64
	for word := range 1 << k {
		want = append(want, contradiction(mustEncode(t, code, "", fromDigits(fmt.Sprintf("%0*b", k, word))), floats))
	}
	slices.Sort(want)
	for _, options := range everyDecoder(listSize) {
		messages, results := finalList(t, code, options, whole)
		requireEqual(t, "paths", len(results), len(want))
		for i, result := range results {
			requireEqual(t, fmt.Sprint(code, options), result.Metric, want[i])
			requireEqual(t, "the message's own metric", contradiction(mustEncode(t, code, "", messages[i*k:][:k]), floats), want[i])
		}
	}
}

func contradiction(codeword []byte, llrs []float64) (sum float64) {
	for i, bit := range codeword {
		sum += max(0, (2*float64(bit)-1)*llrs[i])
	}
	return sum
}

// Approximate parity nodes miss some of the best words of even weight.
func TestParityNodeKeepsTheSixteenBestWords(t *testing.T) {
	code := mustBuild(t, codec.Config{N: 8, FrozenPositions: []int{0}})
	for _, options := range everyDecoder(16) {
		messages, results := finalList(t, code, options, []float32{1, 2, 4, 8, 16, 32, 64, 128})
		var metrics []float64
		for _, result := range results {
			metrics = append(metrics, result.Metric)
		}
		requireEqual(t, options, metrics, []float64{0, 3, 5, 6, 9, 10, 12, 15, 17, 18, 20, 23, 24, 27, 29, 30})
		requireEqual(t, "the best word", bytes.Count(messages[:7], []byte{0}), 7)
	}
}
