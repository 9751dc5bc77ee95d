package plan

import (
	"math/bits"
)

// tree prunes the decoding tree of one segment.
func (c *compiler) tree(info []uint64, parities []Parity) []Node {
	t := pruner{nodes: make([]Node, 0, c.length/4), info: info}
	if len(parities) > 0 {
		t.parity, t.checks = make([]uint64, len(info)), map[int]uint32{}
		for i, parity := range parities {
			at := int(parity.Position + c.shift)
			t.parity[at/64] |= 1 << (at % 64)
			t.checks[at] = 1 << i
			for _, source := range parity.Sources {
				t.checks[int(source+c.shift)] |= 1 << i
			}
		}
	}
	t.add(0, c.length)
	return t.nodes
}

type pruner struct {
	nodes        []Node
	info, parity []uint64       // packed
	checks       map[int]uint32 // the parity checks that a position enters or holds
}

// add appends the subtree over size positions from start.
func (t *pruner) add(start, size int) {
	free, parity := count(t.info, start, size), count(t.parity, start, size)
	last, half := start+size-1, size/2
	leaf := size <= 1<<LeafStage
	// Parity checks follow single bits of u, which leaves of many free bits never see.
	whole := t.checks == nil
	switch {
	case free+parity == 0:
		t.emit(Rate0, 0)
	case leaf && free+parity == 1 && count(t.parity, last, 1) == 1:
		t.emit(Rate0, t.checks[last])
	case leaf && free+parity == 1 && count(t.info, last, 1) == 1:
		t.emit(Rep, t.checks[last])
	case leaf && whole && free == size:
		t.emit(Rate1, 0)
	case leaf && whole && free == size-1 && count(t.info, start, 1) == 0:
		t.emit(SPC, 0)
	case count(t.info, start, half)+count(t.parity, start, half) == 0:
		t.emit(Rate0Left, 0)
		t.add(start+half, half)
	default:
		at := len(t.nodes)
		t.emit(Split, 0)
		t.add(start, half)
		t.add(start+half, half)
		if whole && free == size {
			t.nodes[at] = node(Rate1, uint32(len(t.nodes)-at-1))
		}
	}
}

func (t *pruner) emit(kind Kind, arg uint32) { t.nodes = append(t.nodes, node(kind, arg)) }

func node(kind Kind, arg uint32) Node { return Node(uint32(kind) | arg<<KindBits) }

// count returns the ones in an aligned run of a packed vector, which may be nil.
func count(words []uint64, start, size int) int {
	if words == nil {
		return 0
	}
	if size < 64 {
		return bits.OnesCount64(words[start/64] >> (start % 64) & (1<<size - 1))
	}
	ones := 0
	for _, word := range words[start/64 : (start+size)/64] {
		ones += bits.OnesCount64(word)
	}
	return ones
}
