package main

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/statistical"
)

var draws = flag.Uint64("draws", 300, "how many distributions of magnitudes to draw")

// A heap is a share of a frame's magnitudes, whose logarithms to base 2 are Gaussian.
type heap struct{ share, centre, spread float64 }

// drawnReceiver has a few heaps anywhere in 24 octaves. Every symmetric channel is such a
// distribution of magnitudes, each with the wrong sign as often as a true LLR of that size has. The
// deviation says what size that is, and the decoder gets the values at yet another scale.
func drawnReceiver(random *rand.Rand) receiver {
	heaps, total := make([]heap, 1+random.IntN(4)), 0.0
	for i := range heaps {
		spread := 3 * random.Float64() * float64(random.IntN(2))
		heaps[i] = heap{random.ExpFloat64(), -18 + 24*random.Float64(), spread}
		total += heaps[i].share
	}
	scale := math.Exp2(40 * (random.Float64() - 0.5))
	return receiver{name: fmt.Sprintf("%.2f of %.2f", heaps, total), receive: func(random *rand.Rand, sent, deviation, _ float64) float64 {
		h, rest := heaps[0], total*random.Float64()
		for _, h = range heaps {
			if rest -= h.share; rest < 0 {
				break
			}
		}
		magnitude := math.Exp2(h.centre + h.spread*random.NormFloat64())
		if random.Float64()*(1+math.Exp(magnitude/(deviation*deviation))) < 1 {
			sent = -sent
		}
		return sent * magnitude * scale
	}}
}

// The scaling sees only magnitudes, so a floor hides in some distribution of them that no list of shapes has.
func TestDrawnDistributionsHaveNoFloor(t *testing.T) {
	statistical.Test(t)
	var all comparison
	for seed := range *draws {
		random := rand.New(rand.NewPCG(seed, 25))
		n := 128 << random.IntN(4)
		k := n * (1 + random.IntN(14)) / 16
		l, listSize := link{must(codec.New(codec.Config{N: n, K: k})), drawnReceiver(random)}, 1<<(2*random.IntN(2))
		snr := l.waterfall(codec.DecoderOptions{ListSize: listSize, Arithmetic: "float"}, firstFrames(12))
		got := l.compare(listSize, snr+3*random.Float64(), 0, 200)
		// Of so many draws, some are behind by chance. A floor is far more than that.
		if behind := float64(got.fixedOnly - got.floatOnly); behind > 4*math.Sqrt(float64(got.fixedOnly+got.floatOnly)) {
			t.Errorf("seed %d: %v, list %d, heaps %s at %.1f dB:\n%s\n%v", seed, l.code, listSize, l.receiver.name, snr, comparisonHeading, got)
		}
		all.add(got)
	}
	t.Logf("\n%s\n%v", comparisonHeading, all)
	if all.fixed == 0 || all.fixedOnly-all.floatOnly > all.fixed/50 {
		t.Error("over all draws, fixed loses 2 % more frames than float, or no frame at all")
	}
}
