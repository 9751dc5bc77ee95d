package inspect

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/statistical"
)

var codes = []codec.Config{
	{N: 32, K: 16}, {N: 64, K: 16}, {N: 128, K: 64, CRC: "crc11"}, {N: 256, K: 128, CRC: "crc24c"}, {N: 200, K: 100},
	{N: 256, K: 213}, {N: 1024, K: 128}, {N: 1024, K: 512, Systematic: true}, {N: 600, K: 100, RateMatching: "repeat"},
	{N: 128, K: 64, Convolution: "133", BitReversed: true},
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func randomWords(random *rand.Rand, code *codec.Code, frames int) []byte {
	messages, words := make([]byte, frames*code.K()), make([]byte, frames*code.N())
	for i := range messages {
		messages[i] = byte(random.IntN(2))
	}
	must(0, must(code.NewEncoder(codec.EncoderOptions{})).Encode(words, messages))
	return words
}

// sigma is the noise at which SC loses few frames.
func sigma(code *codec.Code) float64 {
	ebn0 := 0.0
	for must(code.EstimateFER(ebn0)) > 0.02 {
		ebn0 += 0.25
	}
	return math.Sqrt(float64(code.N()) / float64(2*code.K()) / math.Pow(10, ebn0/10))
}

// feed gives some frames to one history, so many at a time, and returns the first refusal.
func feed(code *codec.Code, llrs []float64, frames int) error {
	in, history := must(New(code)), History{}
	for call := range slices.Chunk(llrs, frames*code.N()) {
		if err := Frames(in, &history, call); err != nil {
			return err
		}
	}
	return nil
}

func TestInputThatIsNotLLRsIsRefused(t *testing.T) {
	kinds := map[string]func(bit, received float64) float64{
		"bits":             func(bit, _ float64) float64 { return bit },
		"probabilities":    func(_, y float64) float64 { return 1 / (1 + math.Exp(3*y)) },
		"offset bytes":     func(_, y float64) float64 { return math.Round(128 + 16*y) },
		"unsigned 1 - 2x":  func(bit, y float64) float64 { return y + 256*bit },
		"two's complement": func(_, y float64) float64 { return float64(uint8(int8(math.Floor(8 * y)))) },
	}
	random := rand.New(rand.NewPCG(1, 0))
	for _, config := range codes {
		code := must(codec.New(config))
		const frames = 40
		words, noise := randomWords(random, code, frames), sigma(code)
		for _, name := range slices.Sorted(maps.Keys(kinds)) {
			kind := kinds[name]
			if name == "two's complement" && code.N() < 100 && noise > 0.7 {
				continue // the weakest values become the strongest, which leaves a short frame too little to show
			}
			llrs := make([]float64, len(words))
			for i, bit := range words {
				llrs[i] = kind(float64(bit), 1-2*float64(bit)+noise*random.NormFloat64())
			}
			for _, inCall := range []int{1, frames} {
				if feed(code, llrs, inCall) == nil {
					t.Errorf("%v: %s, %d a call, passed", code, name, inCall)
				}
			}
		}
	}
}

func TestBitsOfALowRateCodeAreRefused(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 0))
	for _, config := range []codec.Config{{N: 1024, K: 16}, {N: 4096, K: 64, CRC: "crc16"}, {N: 256, K: 16, CRC: "crc11", Systematic: true}} {
		code := must(codec.New(config))
		words := randomWords(random, code, 20)
		llrs := make([]float64, len(words))
		for i, bit := range words {
			llrs[i] = float64(bit)
		}
		if feed(code, llrs, 1) == nil || feed(code, llrs, 20) == nil {
			t.Errorf("%v: bits passed", code)
		}
	}
}

// The first values of an ordinary frame are sometimes mostly positive, above all at low rates.
func TestOrdinaryFramesPass(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 0))
	for _, config := range append([]codec.Config{{N: 8, K: 4}, {N: 16, K: 8}, {N: 256, K: 16}, {N: 1024, K: 40}}, codes...) {
		code := must(codec.New(config))
		words := randomWords(random, code, 1000)
		for _, noise := range []float64{0, 0.4} {
			llrs := make([]float64, len(words))
			for i, bit := range words {
				llrs[i] = 1 - 2*float64(bit) + noise*random.NormFloat64()
			}
			if err := feed(code, llrs, 1); err != nil {
				t.Errorf("%v: %v", code, err)
			}
			in := must(New(code))
			for frame := range slices.Chunk(llrs, code.N()) {
				must(0, Frames(in, &History{}, frame))
			}
		}
	}
}

// zeroChannels give the LLR at a position of a frame. A frame's state is drawn once, from 0 to 1.
func zeroChannels(random *rand.Rand, n int, noise float64) map[string]func(i int, state []float64) float64 {
	gaussian := func(power float64) float64 { return power + math.Sqrt(power)*noise*random.NormFloat64() }
	either := func(chance, rare, usual float64) float64 {
		if random.Float64() < chance {
			return rare
		}
		return usual
	}
	return map[string]func(int, []float64) float64{
		"clean":         func(int, []float64) float64 { return 1 },
		"awgn":          func(int, []float64) float64 { return gaussian(1) },
		"strong":        func(int, []float64) float64 { return gaussian(100) },
		"bsc":           func(_ int, s []float64) float64 { return either(s[0]/5, -1, 1) },
		"bec":           func(_ int, s []float64) float64 { return either(s[0], 0, 1) },
		"certain bec":   func(_ int, s []float64) float64 { return either(s[0], 0, math.Inf(1)) },
		"rayleigh":      func(int, []float64) float64 { return gaussian(30 * random.ExpFloat64()) },
		"block fading":  func(i int, s []float64) float64 { return gaussian(30 * s[i*8/n]) },
		"two blocks":    func(i int, s []float64) float64 { return gaussian(1000 * s[i*2/n]) },
		"erased blocks": func(i int, s []float64) float64 { return 4 * math.Round(s[i*8/n]) },
		"short blocks":  func(i int, s []float64) float64 { return gaussian(30 * s[i/4]) },
		"interleaved":   func(i int, s []float64) float64 { return gaussian(30 * s[i%16]) },
		"subcarriers":   func(i int, s []float64) float64 { return gaussian(30 * s[i%24]) },
		"slow fading":   func(i int, s []float64) float64 { return gaussian(20 + 19*math.Sin(s[0]*float64(i)/3+6*s[1])) },
		"64qam":         func(i int, _ []float64) float64 { return gaussian([]float64{16, 4, 1}[i%6/2]) },
		"erasure burst": func(i int, s []float64) float64 {
			return gaussian(9) * min(1, math.Floor(3*math.Abs(float64(i)/float64(n)-s[0])+0.5))
		},
	}
}

func requireZerosPass(t *testing.T, frames int) {
	random := rand.New(rand.NewPCG(2, 0))
	for _, config := range append([]codec.Config{{N: 8, K: 4}, {N: 16, K: 8}, {N: 16, K: 11}, {N: 1024, K: 16}}, codes...) {
		code := must(codec.New(config))
		n := code.N()
		channels := zeroChannels(random, n, sigma(code))
		for _, name := range slices.Sorted(maps.Keys(channels)) {
			channel := channels[name]
			llrs, state := make([]float64, frames*n), make([]float64, n+24)
			for i := range llrs {
				for j := 0; i%n == 0 && j < len(state); j++ {
					state[j] = random.Float64()
				}
				llrs[i] = channel(i%n, state)
			}
			for _, inCall := range []int{1, 50} {
				if err := feed(code, llrs, inCall); err != nil {
					t.Errorf("%v: %s, %d a call: %v", code, name, inCall, err)
				}
			}
		}
	}
}

func TestTrueZerosPass(t *testing.T) { requireZerosPass(t, 100) }

func TestManyTrueZerosPass(t *testing.T) {
	statistical.Test(t)
	requireZerosPass(t, 2000)
}
