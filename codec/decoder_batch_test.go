package codec_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/polarfec/polarfec/codec"
)

func hardDecisions(random *rand.Rand, sent, sigma float64) float64 {
	return math.Copysign(1, awgn(random, sent, sigma))
}

// erasing leaves a share of the bits unknown, and the rest right.
func erasing(share float64) channel {
	return func(random *rand.Rand, sent, _ float64) float64 {
		if random.Float64() < share {
			return 0
		}
		return sent
	}
}

// unlikeFrames returns frames that need different forks, scales and adaptive steps, many of them full of ties.
func unlikeFrames(t *testing.T, code *codec.Code, count int) (frames [][]float32) {
	loud := func(random *rand.Rand, sent, sigma float64) float64 { return 8 * awgn(random, sent, sigma) }
	channels := []channel{awgn, hardDecisions, erasing(0.45), loud, hardDecisions, erasing(1), sometimes(0.3, 0)}
	for i := range count {
		frame := transmit(t, code, channels[i%len(channels)], float64(i%5*2-1), 1, uint64(i)).llrs
		for j, llr := range frame {
			frame[j] = max(-127, min(127, llr))
		}
		frames = append(frames, frame)
	}
	return frames
}

func TestAFrameDoesNotDependOnItsBatch(t *testing.T) {
	const count = 70 // two full batches and a rest
	all := []codec.DecoderOptions{{ListSize: 4, Adaptive: true}, {ListSize: 16, Adaptive: true}, {ListSize: 64, Adaptive: true}}
	for size := 2; size <= 16; size++ {
		all = append(all, codec.DecoderOptions{ListSize: size})
	}
	configs := []codec.Config{{N: 100, K: 40, CRC: "crc11"}, {N: 256, K: 117, CRC: "crc11", Systematic: true}, {N: 16, K: 2, CRC: "crc6"}}
	if testing.Short() {
		all, configs = all[2:6], configs[:1]
	}
	random := rand.New(rand.NewPCG(5, 5))
	for _, config := range configs {
		code := mustBuild(t, config)
		frames, k := unlikeFrames(t, code, count), code.K()
		for i, options := range all {
			decode := everyType[i%len(everyType)]
			for _, options.Kernel = range codec.Kernels() {
				decoder := newDecoder(t, code, options)
				var alone [count]string
				for frame, llrs := range frames {
					message, result := decode(t, decoder, code, llrs)
					alone[frame] = fmt.Sprintf("%v %+v", message, result[0])
				}
				sizes := []int{2, 3, 7, 17, 33, count}
				if options.Kernel == "portable" { // it takes one frame at a time
					sizes = []int{count}
				}
				for _, size := range sizes {
					for batch := range slices.Chunk(random.Perm(count), size) {
						var llrs []float32
						for _, frame := range batch {
							llrs = append(llrs, frames[frame]...)
						}
						messages, results := decode(t, decoder, code, llrs)
						for at, frame := range batch {
							if got := fmt.Sprintf("%v %+v", messages[at*k:][:k], results[at]); got != alone[frame] {
								t.Fatalf("%v, %+v: in the batch %v, frame %d gave\n%s, but alone\n%s", code, options, batch, frame, got, alone[frame])
							}
						}
					}
				}
			}
		}
	}
}
