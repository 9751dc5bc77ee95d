package portable

import (
	"math/bits"

	"github.com/polarfec/polarfec/internal/plan"
)

// fixedSC is successive cancellation on the pruned tree.
type fixedSC struct {
	tree   []plan.Node // the nodes still to come
	llrs   []int16     // a node of size n has its LLRs at [n, 2n)
	bits   []uint64    // partial sums, packed; zero at first
	checks uint32      // the running value of each parity check
}

func decodeFixedSC(job *plan.Job, block *plan.Block, _ int) int {
	channel := channelOf[int16](job)
	d := fixedSC{tree: block.Tree.In(job.Plan), llrs: scratch[int16](job, job.Settings.Scratch.Narrow, len(channel)), bits: codewordOf(job, 0)}
	clear(d.bits)
	d.node(channel, 0)
	rankingOf(job, 1)[0] = 0
	return 1
}

// node decodes the next subtree, which starts at position start.
func (d *fixedSC) node(llrs []int16, start int) {
	node, size, half := d.tree[0], len(llrs), len(llrs)/2
	d.tree = d.tree[1:]
	a, b, child := llrs[:half], llrs[half:], d.llrs[half:2*half]
	switch node.Kind() {
	case plan.Rate0:
		if d.checks&node.Arg() != 0 {
			d.add(start, 1<<size-1)
		}
	case plan.Rate1:
		d.tree = d.tree[node.Arg():]
		for i := 0; i < size; i += leafSize {
			d.add(start+i, decide(llrs[i:min(size, i+leafSize)]))
		}
	case plan.Rep:
		for ; len(llrs) > 1; llrs, half = d.llrs[half:2*half], half/2 {
			for i := range half {
				d.llrs[half+i] = g(llrs[i], llrs[half+i], 0)
			}
		}
		if llrs[0] < 0 {
			d.add(start, 1<<size-1)
			d.checks ^= node.Arg()
		}
	case plan.SPC:
		word := decide(llrs)
		if bits.OnesCount16(word)%2 != 0 {
			weakest, _ := weakestBit(llrs, 0)
			word ^= weakest
		}
		d.add(start, word)
	case plan.Split:
		for i := range child {
			child[i] = f(a[i], b[i])
		}
		d.node(child, start)
		fallthrough
	case plan.Rate0Left:
		for i := range child {
			child[i] = g(a[i], b[i], uint16(bitAt(d.bits, start+i)))
		}
		d.node(child, start+half)
		for i := start; i < start+half; i += leafSize {
			d.add(i, uint16(d.bits[(i+half)/64]>>((i+half)%64))&(1<<min(half, leafSize)-1))
		}
	}
}

func (d *fixedSC) add(start int, word uint16) { d.bits[start/64] ^= uint64(word) << (start % 64) }
