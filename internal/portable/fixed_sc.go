package portable

import (
	"math/bits"

	"github.com/polarfec/polarfec/internal/plan"
)

// fixedSC is successive cancellation on the pruned tree.
type fixedSC struct {
	tree    []plan.Node // the nodes still to come
	llrs    []int16     // a node of size n has its LLRs at [n, 2n)
	sums    []uint64    // partial sums, packed; zero at first
	dynamic dynamic
}

func decodeFixedSC(job *plan.Job, block *plan.Block, _ int) int {
	channel := channelOf[int16](job)
	d := fixedSC{
		tree:    block.Tree.In(job.Plan),
		llrs:    scratch[int16](job, job.Settings.Scratch.Narrow, len(channel)),
		sums:    codewordOf(job, 0),
		dynamic: newDynamic(job, block, 1),
	}
	clear(d.sums)
	d.node(channel, 0)
	rankingOf(job, 1)[0] = 0
	return 1
}

// node decodes the next subtree, which starts at position start.
func (d *fixedSC) node(llrs []int16, start int) {
	node, size, half := d.tree[0], len(llrs), len(llrs)/2
	d.tree = d.tree[1:]
	a, b, child := llrs[:half], llrs[half:], d.llrs[half:2*half]
	switch kind := node.Kind(); {
	case kind == plan.Split:
		for i := range child {
			child[i] = f(a[i], b[i])
		}
		d.node(child, start)
		fallthrough
	case kind == plan.Rate0Left:
		for i := range child {
			child[i] = g(a[i], b[i], uint16(bitAt(d.sums, start+i)))
		}
		d.node(child, start+half)
		for i := start; i < start+half; i += leafSize {
			d.add(i, uint16(d.sums[(i+half)/64]>>((i+half)%64))&(1<<min(half, leafSize)-1))
		}
	case isDynamic(node, size):
		flipSigns(llrs, d.dynamic.enter(node, 0))
		d.add(start, d.dynamic.leave(node, 0, 0, d.leaf(kind, llrs)))
		d.dynamic.commit()
	case size <= leafSize:
		d.add(start, d.leaf(kind, llrs))
	case kind == plan.Rate1:
		d.tree = d.tree[node.Arg():]
		for i := 0; i < size; i += leafSize {
			d.add(start+i, decide(llrs[i:i+leafSize]))
		}
	}
}

// leaf returns the best word of at most 16 positions.
func (d *fixedSC) leaf(kind plan.Kind, llrs []int16) (word uint16) {
	switch size := len(llrs); kind {
	case plan.Rep:
		for half := size / 2; half > 0; llrs, half = d.llrs[half:2*half], half/2 {
			for i := range half {
				d.llrs[half+i] = g(llrs[i], llrs[half+i], 0)
			}
		}
		if llrs[0] < 0 {
			word = 1<<size - 1
		}
	case plan.Rate1, plan.SPC:
		if word = decide(llrs); kind == plan.SPC && bits.OnesCount16(word)%2 != 0 {
			weakest, _ := weakestBit(llrs, 0)
			word ^= weakest
		}
	}
	return word
}

func (d *fixedSC) add(start int, word uint16) { d.sums[start/64] ^= uint64(word) << (start % 64) }
