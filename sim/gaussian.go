package sim

import (
	"math"
	"sync"

	"github.com/polarfec/polarfec/internal/strictmath"
)

// Gaussian noise comes from Marsaglia and Tsang's ziggurat, which covers the
// density with layers of equal area. A sample takes 32 random bits: a layer, a
// sign and a place along the layer. Nearly always that place is under the layer
// above, and so under the density, and the sample is one multiplication.
//
// Products are converted explicitly, which forbids fused multiply-add and makes
// the noise the same on every architecture.
const (
	layers    = 1024
	pickMask  = 2*layers - 1      // the bits that give a layer and a sign
	places    = 1 << 32           // of which a pick has every 2048th
	tailStart = 4.038849846109505 // where the bottom layer gives way to the tail
	layerArea = 0.0012263246463530852
)

// A corner is where a layer's outer edge meets the density exp(-x²/2).
type corner struct{ x, y float64 }

// corners lists the layers from the bottom up, and then the peak. The bottom
// layer is drawn wider than it is, by the area of the tail.
var corners = sync.OnceValue(func() *[layers + 1]corner {
	var c [layers + 1]corner
	c[1] = corner{tailStart, density(tailStart)}
	c[0] = corner{layerArea / c[1].y, 0}
	for i := 2; i < layers; i++ {
		y := c[i-1].y + layerArea/c[i-1].x
		c[i] = corner{math.Sqrt(-2 * strictmath.Log(y)), y}
	}
	c[layers] = corner{0, 1}
	return &c
})

func density(x float64) float64 { return strictmath.Exp(float64(x * x * -0.5)) }

// A gaussian draws values with a mean of +mean for a 0 bit and -mean for a 1.
type gaussian struct {
	scale     [2 * layers]float32 // of a place, with the sign and the deviation
	inside    [2 * layers]uint32  // the places below this need no further test
	means     [256][8]float32     // of the bits of a byte
	deviation float64
}

func newGaussian(mean, deviation float64) *gaussian {
	g, c := &gaussian{deviation: deviation}, corners()
	for i := range layers {
		scale := float32(c[i].x / places * deviation)
		inside := uint32(c[i+1].x / c[i].x * places)
		g.scale[2*i], g.scale[2*i+1] = scale, -scale
		g.inside[2*i], g.inside[2*i+1] = inside, inside
	}
	for bits := range g.means {
		for i := range 8 {
			g.means[bits][i] = float32(mean) * antipodal(byte(bits), i)
		}
	}
	return g
}

// antipodal returns +1 if bit i of a byte, counted from the top, is 0, and else -1.
func antipodal(packed byte, i int) float32 { return float32(1 - 2*int(packed>>(7-i&7)&1)) }

// transmit writes eight values for each byte of packed bits.
func (g *gaussian) transmit(s stream, values []float32, packed []byte) stream {
	for done := 0; ; done++ {
		done += g.whileInside(s.skip(4*done), values[8*done:], packed[done:])
		if done == len(packed) {
			return s.skip(4 * done)
		}
		g.anyByte(s.skip(4*done), (*[8]float32)(values[8*done:]), packed[done])
	}
}

// whileInside does bytes until it meets a sample that needs a further test, and
// returns how many. It makes no calls, so all its state stays in registers.
func (g *gaussian) whileInside(s stream, values []float32, packed []byte) int {
	for i, bits := range packed {
		out, mean := (*[8]float32)(values[8*i:8*i+8]), &g.means[bits]
		var word uint64
		if s, word = s.next(); !g.quick(&out[0], mean[0], uint32(word)) || !g.quick(&out[1], mean[1], uint32(word>>32)) {
			return i
		}
		if s, word = s.next(); !g.quick(&out[2], mean[2], uint32(word)) || !g.quick(&out[3], mean[3], uint32(word>>32)) {
			return i
		}
		if s, word = s.next(); !g.quick(&out[4], mean[4], uint32(word)) || !g.quick(&out[5], mean[5], uint32(word>>32)) {
			return i
		}
		if s, word = s.next(); !g.quick(&out[6], mean[6], uint32(word)) || !g.quick(&out[7], mean[7], uint32(word>>32)) {
			return i
		}
	}
	return len(packed)
}

// quick writes the sample for 32 random bits, and says whether it stands.
func (g *gaussian) quick(out *float32, mean float32, random uint32) bool {
	pick := random & pickMask
	*out = float32(float32(random)*g.scale[pick]) + mean
	return random < g.inside[pick]
}

// anyByte does one byte, whatever its samples need.
func (g *gaussian) anyByte(s stream, out *[8]float32, bits byte) {
	var word uint64
	for i, mean := range &g.means[bits] {
		if word >>= 32; i%2 == 0 {
			s, word = s.next()
		}
		if !g.quick(&out[i], mean, uint32(word)) {
			out[i] = float32(g.deviation*careful(uint32(word), s.fork(uint64(i)))) + mean
		}
	}
}

// careful is the whole ziggurat: it returns the standard normal sample that
// starts from 32 random bits, and draws any more that it needs from s.
func careful(random uint32, s stream) float64 {
	for c := corners(); ; {
		layer, sign := random&pickMask>>1, 1-2*int(random&1)
		x := float64(random) * c[layer].x / places
		if layer == 0 && x >= tailStart {
			return math.Copysign(tail(s), float64(sign))
		}
		var u float64
		s, u = s.uniform()
		if c[layer].y+float64(u*(c[layer+1].y-c[layer].y)) <= density(x) {
			return math.Copysign(x, float64(sign))
		}
		var word uint64
		s, word = s.next()
		random = uint32(word)
	}
}

// tail draws from the density beyond tailStart, by Marsaglia's exact method.
func tail(s stream) float64 {
	for {
		var u, v float64
		s, u = s.uniform()
		s, v = s.uniform()
		if x := strictmath.Log(u) / -tailStart; x*x < -2*strictmath.Log(v) {
			return tailStart + x
		}
	}
}
