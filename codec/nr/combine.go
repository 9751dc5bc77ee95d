package nr

import (
	"cmp"
	"fmt"
	"math"
	"sync"
	"unsafe"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/gf2"
	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/runner"
)

const (
	phases    = 4 // bursts in the 80 ms for which a broadcast message stays the same
	bchLength = 512
)

// DecodeBCH combines 1 to 4 bursts of the PBCH, and returns what the last one says. Four gain 6 dB.
//
// The bursts are 864 descrambled LLRs each, of the same SS block 20 ms apart, oldest first. They
// share one scale, and one that was missed is all zeros. They may start anywhere in the 80 ms
// period. Bursts that prove to have another spacing gain nothing: the last is then decoded alone.
// The payload of zeros, to which a mere offset decodes, is never OK. If the result is not OK, the
// Broadcast is zero. The decoder comes from [NewDecoder], and its own code is left as it was.
// DecodeBCH does not allocate.
func DecodeBCH[T codec.LLR](d *codec.Decoder, cell Cell, bursts []T) (Broadcast, codec.Result, error) {
	decoder := (*runner.Decoder)(d)
	r, err := receiverOf(decoder)
	if err = cmp.Or(err, cell.check(), checkBursts(bursts)); err != nil {
		return Broadcast{}, codec.Result{}, err
	}
	code, err := r.spare.prepare(Config{Channel: "bch"}, &plan.Settings{})
	if err != nil {
		return Broadcast{}, codec.Result{}, err
	}
	certainty := decoder.Settings().Int8Certainty && unsafe.Sizeof(bursts[0]) == 1
	heard := series[T]{bursts, certainty, cell, r.generator}
	for _, phase := range guesses {
		heard.combine(&r.sums, phase)
		payload, err := r.decode(decoder, code)
		if err != nil {
			return Broadcast{}, codec.Result{}, err
		}
		if r.result.OK && heard.confirms(payload, phase) {
			broadcast, err := UnpackBCH(cell, payload)
			return broadcast, r.result, err
		}
		if r.result.OK { // a caller who looks at the syndrome alone must refuse it too
			r.result.OK, r.result.Syndrome = false, ^r.result.Syndrome
		}
		if heard.count() == 1 {
			break
		}
	}
	return Broadcast{}, r.result, nil
}

// guesses are the phases that the last burst may have. Phase 0 takes it alone, and so assumes
// nothing. Then comes the one with the most bursts to add.
var guesses = [phases]int{0, 3, 2, 1}

// A series is the bursts of one call. The last has the age 0.
type series[T codec.LLR] struct {
	llrs      []T
	certainty bool // a full int8 is infinite
	cell      Cell
	generator *generator
}

func (s *series[T]) count() int { return len(s.llrs) / bchE }

func (s *series[T]) burst(age int) []T { return s.llrs[(s.count()-1-age)*bchE:][:bchE] }

func (s *series[T]) value(llr T) float64 {
	value := float64(llr)
	if s.certainty && math.Abs(value) >= math.MaxInt8 {
		return value * math.Inf(1)
	}
	return value
}

// combine sums the bursts of the last one's period, as copies of the last, if that has this phase.
func (s *series[T]) combine(sums *[bchE]float64, phase int) {
	last := s.cell.blankPayload(phase)
	clear(sums[:])
	for age := range min(s.count(), phase+1) {
		// The code is linear, so this turns an earlier burst into a copy of the last.
		flips := s.generator.encode(s.cell.blankPayload(phase-age) ^ last)
		for i, llr := range s.burst(age) {
			sums[i] += s.value(llr) * flips.sign(i)
		}
	}
}

func checkBursts[T codec.LLR](bursts []T) error {
	if len(bursts) == 0 || len(bursts)%bchE != 0 || len(bursts) > phases*bchE {
		return fmt.Errorf("%d LLRs are not 1 to %d bursts of %d", len(bursts), phases, bchE)
	}
	for i, llr := range bursts {
		if math.IsNaN(float64(llr)) {
			return &codec.FrameError{Frame: i / bchE, Index: i % bchE, Problem: "the LLR is NaN"}
		}
	}
	return nil
}

// blankPayload returns, first bit lowest, the payload of a phase when all else that it holds is zero.
func (c Cell) blankPayload(phase int) uint32 {
	var payload [bchA]byte
	payload[payloadPattern[phaseAt]], payload[payloadPattern[phaseAt+1]] = byte(phase>>1), byte(phase&1)
	c.scramble(&payload)
	return packPayload(payload)
}

func packPayload(payload [bchA]byte) (packed uint32) {
	for i, bit := range payload {
		packed |= uint32(bit) << i
	}
	return packed
}

// A bchWord is a packed codeword of the BCH in sending order, up to where it starts to repeat.
type bchWord [bchLength / 64]uint64

// sign returns 1 if a coded bit is 0, and -1 if it is 1.
func (w *bchWord) sign(i int) float64 {
	return [2]float64{1, -1}[w[uint(i)%bchLength/64]>>(uint(i)%64)&1]
}

// A generator has the codeword of each single bit of the payload.
type generator [bchA]bchWord

var bchGenerator = sync.OnceValue(func() *generator {
	var rows generator
	matrix, err := BCH().GeneratorMatrix()
	if err != nil {
		panic(err) // it is far below the limit on size
	}
	for i, row := range matrix {
		rows[i] = bchWord(gf2.Pack(row[:bchLength]))
	}
	return &rows
})

func (g *generator) encode(payload uint32) (word bchWord) {
	for i := range g {
		if payload>>i&1 != 0 {
			gf2.Vector(word[:]).Add(g[i][:])
		}
	}
	return word
}

// A combiner is the memory in which a decoder adds bursts up.
type combiner struct {
	generator *generator
	sums      [bchE]float64
	message   [bchA]byte
	result    codec.Result
}

// decode returns the payload of the sums, and leaves the verdict in c.result.
func (c *combiner) decode(d *runner.Decoder, code *plan.Code) (payload [bchA]byte, err error) {
	for i, sum := range c.sums {
		if math.IsNaN(sum) { // two certainties contradict each other
			c.sums[i] = 0
		}
	}
	if _, err = d.Enqueue(code, c.message[:], asPlanResults(&c.result), runner.LLRsOf(c.sums[:]), runner.Masks{}); err == nil {
		_, err = d.Flush(runner.Masks{})
	}
	for i := range payload {
		switch settings := d.Settings(); {
		case settings.LowestFirst:
			payload[i] = c.message[i/8] >> (i % 8) & 1
		case settings.Packed:
			payload[i] = c.message[i/8] >> (7 - i%8) & 1
		default:
			payload[i] = c.message[i]
		}
	}
	return payload, err
}
