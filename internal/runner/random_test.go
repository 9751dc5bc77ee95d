package runner

import (
	"encoding/binary"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/polarfec/polarfec/internal/gf2"
	"github.com/polarfec/polarfec/internal/plan"
)

// A dice makes codes and frames that reach every corner of the executors.
type dice struct{ *rand.Rand }

func newDice(seed uint64) dice { return dice{rand.New(rand.NewPCG(seed, 0))} }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

func pick[T any](d dice, values ...T) T { return values[d.IntN(len(values))] }

// order lists positions, best first: by polarisation weight, blurred a little, a lot or not at all.
func (d dice) order(length int) []int32 {
	weights, order, blur := make([]float64, length), make([]int32, length), pick(d, 0, 0, 0.5, 100)
	for i := range order {
		order[i], weights[i] = int32(i), blur*d.NormFloat64()
		for bit := range bits.Len(uint(i)) {
			weights[i] += float64(i>>bit&1) * math.Exp2(float64(bit)/4)
		}
	}
	slices.SortFunc(order, func(a, b int32) int { return int(math.Copysign(1, weights[b]-weights[a])) })
	return order
}

// code tries again if a systematic form does not exist.
func (d dice) code(maxStages int) *plan.Code {
	l := d.layout(maxStages)
	code, err := plan.Compile(l, nil)
	if err != nil {
		l.Systematic = false
		return must(plan.Compile(l, nil))
	}
	return code
}

func (d dice) layout(maxStages int) plan.Layout {
	length := 2 << d.IntN(maxStages)
	l := plan.Layout{N: length, MotherLength: length, Systematic: d.oneIn(3)}
	order, info := d.order(length), 1+d.IntN(length)
	if width := min(pick(d, 0, 1, 6, 11, 24, 32), info-1); width > 0 {
		l.CRC = plan.CRC{Width: width, Polynomial: d.Uint32()>>(32-width) | 1, Paths: pick(d, 0, 0, 3)}
		if d.oneIn(3) {
			l.CRC.Start, l.CRC.Padding, l.CRC.MaskWidth = d.Uint32()>>(32-width), d.IntN(12), min(width, 16)
			l.CRC.Mask = uint16(d.Uint32() >> (32 - l.CRC.MaskWidth))
		}
	}
	frozen, segments := order[info:], pick(d, 1, 1, 1, 2)
	var parities []int32
	dynamic := d.oneIn(2) && length <= 2048
	if dynamic && segments == 1 && d.oneIn(2) {
		l.Convolution = d.Uint64()>>pick(d, 62, 57, 53, 47, 46, 0) | 1
	} else if dynamic {
		parities = slices.Clone(frozen[:min(len(frozen), pick(d, 1, 3, 17, 200))])
	}
	if segments == 1 && l.CRC.Width > 0 {
		l.CRC.Xor, l.CRC.ReflectBytes = d.Uint32()>>(32-l.CRC.Width), d.oneIn(3)
	}
	for range segments {
		l.Segments = append(l.Segments, d.segment(order[:info], parities))
	}
	if segments == 1 && d.oneIn(4) {
		l.FrozenOnes = frozen[:d.IntN(len(frozen)+1)]
	}
	if segments == 1 && !l.Systematic && l.Convolution == 0 && length <= 512 && d.oneIn(6) {
		l.Basis = d.basis(order[:info], length)
	}
	if d.oneIn(2) {
		d.rateMatch(&l)
	}
	l.N = l.N*segments + d.IntN(segments)
	return l
}

func (d dice) segment(info, parities []int32) plan.Segment {
	s := plan.Segment{Positions: slices.Clone(info)}
	if !d.oneIn(4) {
		slices.Sort(s.Positions)
	}
	for _, position := range parities {
		sources := slices.DeleteFunc(slices.Clone(info), func(source int32) bool { return source > position || d.oneIn(2) })
		s.Parities = append(s.Parities, plan.Parity{Position: position, Sources: sources})
	}
	return s
}

// basis has a triangle of ones and zeros at the information positions, so its rows are independent.
func (d dice) basis(info []int32, length int) (rows [][]uint64) {
	for i, position := range info {
		row := make(gf2.Vector, plan.Words(length))
		row.Flip(int(position))
		for _, other := range info[:i] {
			if d.oneIn(2) {
				row.Flip(int(other))
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// rateMatch sends positions at random, alone or in fours. Executors cannot tell
// whether a shortened position is really fixed, so any unsent one will do.
func (d dice) rateMatch(l *plan.Layout) {
	grain, sent := min(pick(d, 1, 4), l.MotherLength), make([]bool, l.MotherLength)
	for range 1 + d.IntN(3*l.MotherLength/grain) {
		first := d.IntN(l.MotherLength/grain) * grain
		for position := first; position < first+grain; position++ {
			l.Transmit, sent[position] = append(l.Transmit, int32(position)), true
		}
	}
	l.N = len(l.Transmit)
	for position := range sent {
		if !sent[position] && d.oneIn(2) {
			l.Shortened = append(l.Shortened, int32(position))
		}
	}
}

// options returns those of a decoder that serves the plan.
func (d dice) options(p *plan.Plan, listSize int) Options {
	o := Options{
		ListSize: listSize, Adaptive: d.oneIn(4), CRCPaths: pick(d, 0, 0, 1, 5), Int8Certainty: d.oneIn(2),
		Packed: d.oneIn(2), Kernel: "portable", Soft: d.oneIn(3), LLRScale: pick(d, 0, 0, 0.1, 1e-3, 7, 1e-30, 1e30),
	}
	if checkServes(&plan.Settings{Iterations: 1}, p) == nil && d.oneIn(4) {
		o.Algorithm, o.Iterations, o.ListSize, o.Adaptive = pick(d, "scan", "bp"), 1+d.IntN(4), 1, false
		o.AllIterations = o.Algorithm == "bp" && d.oneIn(3)
	}
	return o
}

// llrs appends a frame that carries the bits: noisy, or full of ties, or of the ends of the type's range.
func (d dice) llrs(frames []byte, codeword []byte, kind plan.LLRType) []byte {
	noise, scale := pick(d, 0, 0.3, 0.7, 1, 10), pick(d, 1, 3, 40, 1e4, 1e-6, 1e-38, 1e37)
	coarse, extremes := d.oneIn(4), pick(d, 0, 0, 0, 0.02, 0.5, 1)
	if kind == plan.Float64 {
		scale *= pick(d, 1, 1, 1, 1e250, 1e-250, 1e3)
	}
	tiers := []float64{1}
	for d.oneIn(3) {
		tiers = append(tiers, pick(d, 1e-2, 1e-3, 1e-6, 1e4))
	}
	if kind >= plan.Int16 {
		scale = pick(d, 1.0, 3, 40, 1e4)
	}
	for _, bit := range codeword {
		value := 1 - 2*float64(bit) + noise*d.NormFloat64()
		if coarse {
			value = math.Round(2*value) / 2
		}
		value *= scale * pick(d, tiers...)
		if d.Float64() < extremes {
			value = math.Copysign(pick(d, 0, 1e-42, 1e9, math.MaxFloat32, 1e300, math.Inf(1)), value)
		}
		frames = appendLLR(frames, value, kind)
	}
	return frames
}

func appendLLR(frames []byte, value float64, kind plan.LLRType) []byte {
	switch kind {
	case plan.Float32:
		return binary.NativeEndian.AppendUint32(frames, math.Float32bits(float32(value)))
	case plan.Float64:
		return binary.NativeEndian.AppendUint64(frames, math.Float64bits(value))
	case plan.Int16:
		return binary.NativeEndian.AppendUint16(frames, uint16(int16(max(math.MinInt16, min(math.MaxInt16, value)))))
	}
	return append(frames, byte(int8(max(math.MinInt8, min(math.MaxInt8, value)))))
}

func (d dice) bytes(count, below int) []byte {
	data := make([]byte, count)
	for i := range data {
		data[i] = byte(d.IntN(below))
	}
	return data
}

// frames returns frames of bits in the caller's format. Now and then a byte is not a bit.
func (d dice) frames(s *plan.Settings, count int, bits uint32) (frames [][]byte) {
	values := 2
	if s.Packed {
		values = 256
	}
	for range count {
		frames = append(frames, d.bytes(s.FrameBytes(bits), values))
	}
	if frame := pick(d, frames...); d.oneIn(8) {
		frame[d.IntN(len(frame))] = pick[byte](d, 2, 128, 255)
	}
	return frames
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
