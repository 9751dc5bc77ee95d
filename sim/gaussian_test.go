package sim

import (
	"math"
	"testing"
)

// q is the Gaussian tail probability.
func q(x float64) float64 { return math.Erfc(x/math.Sqrt2) / 2 }

// near fails unless a count is within 4.5 standard deviations of a binomial's mean.
func near(t *testing.T, what string, count, trials int64, probability float64) {
	t.Helper()
	mean := float64(trials) * probability
	if math.Abs(float64(count)-mean) > 4.5*math.Sqrt(mean*(1-probability)) {
		t.Errorf("%s: %d in %d, want about %.1f", what, count, trials, mean)
	}
}

func TestLayersHaveEqualAreas(t *testing.T) {
	c := corners()
	bottom := tailStart*c[1].y + q(tailStart)*math.Sqrt(2*math.Pi)
	top := c[layers-1].x * (1 - c[layers-1].y)
	if math.Abs(bottom/layerArea-1) > 1e-9 || math.Abs(top/layerArea-1) > 1e-9 {
		t.Errorf("the bottom layer has the area %v and the top one %v, want %v", bottom, top, layerArea)
	}
}

func TestNoiseIsGaussianAndWhite(t *testing.T) {
	const n, binsPerUnit, reach = 4096, 4, 6
	frames := 25000
	if testing.Short() {
		frames = 500
	}
	g, values, zeros := newGaussian(0, 1), make([]float32, n), make([]byte, n/8)
	var bins [2 * reach * binsPerUnit]int64
	var bothHigh, bothFar int64 // of two samples from one 64-bit word
	for frame := range frames {
		g.transmit(stream(1).fork(uint64(frame)), values, zeros)
		for _, x := range values {
			bins[min(max(int((x+reach)*binsPerUnit), 0), len(bins)-1)]++
		}
		for i := 0; i < n; i += 2 {
			a, b := values[i], values[i+1]
			if min(a, b) > 1 {
				bothHigh++
			}
			if min(a*a, b*b) > 2.5*2.5 {
				bothFar++
			}
		}
	}
	total := int64(frames) * n
	for i, count := range bins {
		low := float64(i)/binsPerUnit - reach
		if p := q(low) - q(low+1.0/binsPerUnit); p*float64(total) > 5 {
			near(t, "a bin of the histogram", count, total, p)
		}
	}
	near(t, "neighbours both above 1", bothHigh, total/2, q(1)*q(1))
	near(t, "neighbours both beyond 2.5", bothFar, total/2, 4*q(2.5)*q(2.5))
}

// A histogram of whole frames sees little beyond 5, so this draws from the tail alone.
func TestTailsAreTrue(t *testing.T) {
	const draws = 400_000
	beyond := map[float64]int64{4.2: 0, 4.5: 0, 5: 0, 5.5: 0, 6: 0}
	for i := range draws {
		x := tail(stream(2).fork(uint64(i)))
		for edge := range beyond {
			if x > edge {
				beyond[edge]++
			}
		}
	}
	for edge, count := range beyond {
		near(t, "the tail", count, draws, q(edge)/q(tailStart))
	}
}

func TestFastNoiseIsThePlainZiggurat(t *testing.T) {
	const n, mean, deviation = 1 << 16, 3, 2
	values, packed := make([]float32, n), make([]byte, n/8)
	s := stream(3).message(packed, n)
	newGaussian(mean, deviation).transmit(s, values, packed)
	for i, got := range values {
		_, word := s.skip(i / 2).next()
		noise := careful(uint32(word>>(i%2*32)), s.skip(i/2+1).fork(uint64(i%8)))
		if want := mean*float64(antipodal(packed[i/8], i)) + deviation*noise; math.Abs(float64(got)-want) > 1e-5 {
			t.Fatalf("sample %d is %v, want %v", i, got, want)
		}
	}
}
