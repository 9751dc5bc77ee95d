package runner

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"testing"

	"github.com/polarfec/polarfec/internal/plan"
)

// A textbook follows the definitions of a code with dynamic frozen bits, a bit at a time.
// It shares nothing with the rules that a plan has.
type textbook struct {
	plan.Layout
	info   []int32
	values []byte // by position
}

// next appends a bit of v, which is ignored at a frozen position, and the bit of u that follows.
func (b textbook) next(v, u []byte, bit byte) ([]byte, []byte) {
	position := int32(len(v))
	if !slices.Contains(b.info, position) {
		bit = b.values[position]
	}
	v = append(slices.Clip(v), bit)
	for _, parity := range b.Segments[0].Parities {
		for _, source := range parity.Sources {
			if parity.Position == position {
				bit ^= u[source]
			}
		}
	}
	for delay := 1; delay < len(v) && !slices.Contains(b.Shortened, position); delay++ {
		bit ^= byte(b.Convolution>>delay&1) & v[len(v)-1-delay]
	}
	return v, append(slices.Clip(u), bit)
}

func timesG(u []byte) []byte {
	x := make([]byte, len(u))
	for j := range x {
		for i, bit := range u {
			if i&j == j {
				x[j] ^= bit
			}
		}
	}
	return x
}

func (b textbook) encode(message []byte) (sent []byte) {
	var v, u []byte
	for position := range int32(b.MotherLength) {
		v, u = b.next(v, u, message[max(0, slices.Index(b.info, position))])
	}
	x := timesG(u)
	for _, position := range b.Transmit {
		sent = append(sent, x[position])
	}
	return sent
}

func nextLLR(llrs []float64, decided []byte) float64 {
	half := len(llrs) / 2
	if half == 0 {
		return llrs[0]
	}
	child := make([]float64, half)
	if len(decided) < half {
		for i := range child {
			child[i] = math.Copysign(min(math.Abs(llrs[i]), math.Abs(llrs[half+i])), llrs[i]*llrs[half+i])
		}
		return nextLLR(child, decided)
	}
	for i, bit := range timesG(decided[:half]) {
		child[i] = llrs[half+i] + (1-2*float64(bit))*llrs[i]
	}
	return nextLLR(child, decided[half:])
}

// decode returns the final list's messages, best first, and whether a tie had a say in it.
func (b textbook) decode(received []int8, size int) (messages []byte, tie bool) {
	llrs := make([]float64, b.MotherLength)
	for i, position := range b.Transmit {
		llrs[position] += float64(received[i])
	}
	fixed := timesG(b.values)
	for _, position := range b.Shortened {
		llrs[position] = 1e6 * (1 - 2*float64(fixed[position]))
	}
	type path struct {
		v, u   []byte
		metric float64
	}
	paths := []path{{}}
	for position := range int32(b.MotherLength) {
		var next []path
		for _, p := range paths {
			llr := nextLLR(llrs, p.u)
			for bit := range byte(2) {
				if v, u := b.next(p.v, p.u, bit); bit == 0 || slices.Contains(b.info, position) {
					next = append(next, path{v, u, p.metric + max(0, (2*float64(u[position])-1)*llr)})
				}
			}
		}
		slices.SortStableFunc(next, func(a, b path) int { return cmp.Compare(a.metric, b.metric) })
		tie = tie || len(next) > size && next[size].metric == next[size-1].metric
		paths = next[:min(len(next), size)]
	}
	for i, p := range paths {
		tie = tie || i > 0 && p.metric == paths[i-1].metric
		for _, position := range b.info {
			messages = append(messages, p.v[position])
		}
	}
	return messages, tie
}

func (d dice) textbook() textbook {
	length := 4 << d.IntN(6)
	b := textbook{Layout: plan.Layout{MotherLength: length}, values: make([]byte, length)}
	// Every index that has all the bits of a shortened one is shortened too.
	pattern := pick(d, length, length, length-1, 1, length/2|1)
	for position := range int32(length) {
		if int(position)&pattern == pattern {
			b.Shortened = append(b.Shortened, position)
		} else {
			b.Transmit = append(b.Transmit, position)
		}
	}
	b.N = len(b.Transmit)
	order := slices.DeleteFunc(d.order(length), func(position int32) bool { return slices.Contains(b.Shortened, position) })
	k := 1 + d.IntN(len(order))
	b.info = slices.Sorted(slices.Values(order[:k]))
	var parities []int32
	if d.oneIn(2) {
		b.Convolution = d.Uint64()>>pick(d, 61, 57, 53, 47, 46, 0) | 1
	} else {
		parities = order[k:][:d.IntN(len(order)-k+1)]
	}
	b.Segments = []plan.Segment{d.segment(b.info, parities)}
	slices.Sort(b.Segments[0].Positions)
	for position := range int32(length) {
		if !slices.Contains(b.info, position) && d.oneIn(8) {
			b.values[position], b.FrozenOnes = 1, append(b.FrozenOnes, position)
		}
	}
	return b
}

func TestDynamicFrozenBitsFollowTheTextbook(t *testing.T) {
	compared := 0
	for seed := range uint64(300) {
		d := newDice(seed)
		b := d.textbook()
		code, size := must(plan.Compile(b.Layout, nil)), pick(d, 1, 2, 4, 8)
		if memory := bits.Len64(b.Convolution) - 1; memory > 0 && int(code.Plan().Segments[0].StateBits) > memory {
			t.Errorf("seed %d: a memory of %d takes %d bits of state", seed, memory, code.Plan().Segments[0].StateBits)
		}
		message, received := d.bytes(len(b.info), 2), make([]int8, b.N)
		for i := range received {
			received[i] = int8(d.IntN(255) - 127)
		}
		want, tie := b.decode(received, size)
		decoders := []Options{{Arithmetic: "float"}}
		for _, kernel := range KernelNames() {
			decoders = append(decoders, Options{Kernel: kernel})
			sent := make([]byte, b.N)
			must(0, must(NewEncoder(code, SizeOf(code), false, kernel)).Encode(sent, message, nil))
			if !slices.Equal(sent, b.encode(message)) {
				t.Fatalf("seed %d: %s encodes %v as %v", seed, kernel, message, sent)
			}
		}
		if tie {
			continue
		}
		compared++
		for _, options := range decoders {
			options.ListSize = size
			got := make([]byte, size*len(b.info))
			paths := must(must(NewDecoder(code, SizeOf(code), options)).DecodeList(got, nil, LLRsOf(received)))
			if got = got[:paths*len(b.info)]; !slices.Equal(got, want) {
				t.Fatalf("seed %d, %+v: got %v, want %v", seed, options, got, want)
			}
		}
	}
	if compared < 150 {
		t.Errorf("only %d frames were free of ties", compared)
	}
}
