package portable

import (
	"math"
	"math/bits"

	"github.com/polarfec/polarfec/internal/plan"
)

// rate0Chunk is how many frozen bits are charged between two normalisations,
// so that what all paths pay alike cannot saturate their metrics.
const rate0Chunk = 64

// An ancestry says from which earlier path each path descends. Paths are never
// copied: their data is looked up through this when it is next read.
type ancestry []uint16

// fixedList is list decoding on the pruned tree.
type fixedList struct {
	list
	job        *plan.Job
	dynamic    dynamic
	tree       []plan.Node // the nodes still to come
	first      int         // see firstOpen
	channel    []int16
	llrs       []int16  // nodes of size n have their LLRs from size*n on, path after path
	sums       []uint16 // partial sums: for each 16 positions, a word for each path
	ancestries []uint16 // two for each stage
}

func decodeFixedList(job *plan.Job, block *plan.Block, size int) int {
	at, length := &job.Settings.Scratch, int(job.Plan.Size.Length)
	d := fixedList{
		list:       onePath(job, size),
		job:        job,
		dynamic:    newDynamic(job, block, size),
		tree:       block.Tree.In(job.Plan),
		first:      firstOpen(job, block),
		channel:    channelOf[int16](job),
		llrs:       scratch[int16](job, at.Wide, size*length),
		sums:       scratch[uint16](job, at.Sums, size*length/leafSize),
		ancestries: scratch[uint16](job, at.Maps, 2*size*bits.Len(uint(length))),
	}
	d.node(0, length, d.ancestryOf(length, 0))

	for p := range d.paths {
		x := codewordOf(job, p)
		clear(x)
		for i := range 4 * len(x) {
			x[i/4] |= uint64(d.sums[i*size+p]) << (i % 4 * leafSize)
		}
	}
	d.rank(rankingOf(job, len(d.paths)))
	if d.ledger != nil {
		d.settle(block)
	}
	return len(d.paths)
}

// llrsOf returns a path's LLRs at the current node of size n.
func (d *fixedList) llrsOf(p, n int) []int16 {
	if n == len(d.channel) {
		return d.channel
	}
	return d.llrs[(d.size+p)*n:][:n]
}

// ancestryOf returns that of the current left (side 0) or right node of size n.
func (d *fixedList) ancestryOf(n, side int) ancestry {
	return d.ancestries[(2*bits.TrailingZeros(uint(n))+side)*d.size:][:d.size]
}

// row returns the paths' partial sums of the 16 positions that include one.
func (d *fixedList) row(position int) []uint16 { return d.sums[position/leafSize*d.size:][:d.size] }

// store makes each path's word its partial sums at n <= 16 positions from start.
func (d *fixedList) store(start, n int) {
	shift, row := start%leafSize, d.row(start)
	mask := uint16(1<<n-1) << shift
	for p := range d.paths {
		row[p] = row[p]&^mask | d.paths[p].word<<shift&mask
	}
}

// node decodes the next subtree, of n positions from start.
func (d *fixedList) node(start, n int, from ancestry) {
	node := d.tree[0]
	d.tree = d.tree[1:]
	for p := range d.paths {
		d.paths[p].origin = uint16(p)
	}
	switch kind := node.Kind(); {
	case kind > plan.Rate0Left && n <= leafSize:
		d.leaf(node, start, n)
	case kind == plan.Rate0:
		d.plainRate0(start, n)
	case kind == plan.Rate1 && d.ledger == nil && d.settled(start, n):
		d.tree = d.tree[node.Arg():]
	default:
		d.split(start, n/2, kind == plan.Rate0Left, from)
		return
	}
	for p := range d.paths {
		from[p] = d.paths[p].origin
	}
}

func (d *fixedList) leaf(node plan.Node, start, n int) {
	if isDynamic(node, n) {
		for p := range d.paths {
			flipSigns(d.llrsOf(p, n), d.dynamic.enter(node, p))
		}
	}
	d.noteDoubt(start, n)
	switch kind := node.Kind(); kind {
	case plan.Rate0:
		d.rate0(n)
	case plan.Rep:
		d.rep(n)
	default:
		d.flipWeakest(n, kind == plan.SPC)
	}
	if isDynamic(node, n) {
		for p := range d.paths {
			path := &d.paths[p]
			path.word = d.dynamic.leave(node, p, int(path.origin), path.word)
		}
		d.dynamic.commit()
	}
	d.store(start, n)
}

func (d *fixedList) split(start, half int, rate0Left bool, from ancestry) {
	left, right := d.ancestryOf(half, 0), d.ancestryOf(half, 1)
	for p := range d.paths {
		parent, child := d.llrsOf(p, 2*half), d.llrsOf(p, half)
		a, b := parent[:len(child)], parent[half:][:len(child)]
		for i := range child {
			child[i] = f(a[i], b[i])
		}
		left[p] = uint16(p)
	}
	if rate0Left {
		d.plainRate0(start, half)
	} else {
		d.node(start, half, left)
	}

	width := min(half, leafSize)
	for p := range d.paths {
		parent, child := d.llrsOf(int(left[p]), 2*half), d.llrsOf(p, half)
		for i := 0; i < half; i += width {
			sums, a, b := d.row(start + i)[p]>>(start%leafSize), parent[i:][:width], parent[half+i:][:width]
			for j := range a {
				child[i+j], sums = g(a[j], b[j], sums&1), sums>>1
			}
		}
	}
	d.node(start+half, half, right)

	for i := start; i < start+half; i += width {
		lower, upper := d.row(i), d.row(i+half)
		for p := range d.paths {
			d.paths[p].word = lower[right[p]]>>(i%leafSize) ^ upper[p]>>((i+half)%leafSize)
		}
		d.store(i, width)
	}
	for p := range d.paths {
		from[p] = left[right[p]]
	}
}

// costOfAll returns the cost of deciding that all the bits equal bit.
func costOfAll(llrs []int16, bit uint16) uint16 {
	sum := int32(0)
	for _, llr := range llrs {
		sum += cost(llr, bit)
	}
	return uint16(min(sum, math.MaxUint16))
}

func (d *fixedList) rate0(n int) {
	for i := 0; i < n; i += rate0Chunk {
		for p := range d.paths {
			path := &d.paths[p]
			path.word, path.metric = 0, add(path.metric, costOfAll(d.llrsOf(p, n)[i:min(n, i+rate0Chunk)], 0))
		}
		d.normalise()
	}
}

// plainRate0 decodes a Rate-0 node of any size, which has no rules.
func (d *fixedList) plainRate0(start, n int) {
	d.noteDoubt(start, n)
	d.rate0(n)
	for i := 0; i < n; i += leafSize {
		d.store(start+i, min(n, leafSize))
	}
}

// In a REP leaf a path takes the cheaper of the two words, and its twin the other.
func (d *fixedList) rep(n int) {
	for p := range d.paths {
		path := &d.paths[p]
		zeros, ones := costOfAll(d.llrsOf(p, n), 0), costOfAll(d.llrsOf(p, n), 1)
		path.word = 0
		if ones < zeros {
			path.word = 1<<n - 1
		}
		path.metric, path.twin = add(path.metric, min(zeros, ones)), add(path.metric, max(zeros, ones))
		d.origins[p].change = 1<<n - 1
	}
	d.noteLosers()
	if d.canEnter() {
		d.fork()
	}
	d.normalise()
}

// flipWeakest decodes a Rate-1 or an SPC leaf. It starts from each path's best
// word and forks on one bit after another, weakest first, until no twin can enter
// the list. That loses nothing against forking on every bit. In an SPC leaf the
// weakest bit of all is flipped along with each other one, which repairs the parity.
func (d *fixedList) flipWeakest(n int, spc bool) {
	origins := d.origins[:len(d.paths)]
	for p := range d.paths {
		path, llrs := &d.paths[p], d.llrsOf(p, n)
		path.word, path.repairCost, origins[p] = decide(llrs), 0, origin{}
		if !spc {
			continue
		}
		bit, magnitude := weakestBit(llrs, 0)
		origins[p] = origin{repairBit: bit, taken: bit}
		path.repairCost = min(certain, magnitude) // so that two magnitudes add up in 16 bits
		if bits.OnesCount16(path.word)%2 != 0 {
			path.word ^= bit
			path.metric = add(path.metric, path.repairCost)
			path.repairCost = -path.repairCost
		}
	}
	forks := n
	if spc {
		forks--
	}
	if d.ledger == nil { // no twin can enter later, but a ledger wants those that are turned away
		forks = min(forks, d.size-1)
	}
	for range forks {
		for p := range origins {
			o := &origins[p]
			bit, magnitude := weakestBit(d.llrsOf(p, n), o.taken)
			o.weak, o.change, o.taken = magnitude, bit|o.repairBit, o.taken|bit
		}
		for p := range d.paths {
			path := &d.paths[p]
			path.twin = add(path.metric, origins[path.origin].weak+path.repairCost)
		}
		d.noteLosers()
		if !d.canEnter() {
			break
		}
		d.fork()
	}
	d.normalise()
}

// settled takes the hard decisions on a large Rate-1 node, if going down into it would end
// the same way: no twin could enter the list, and no LLR is a tie. So it changes no result, and
// frames side by side can go down together when only one of them has to.
func (d *fixedList) settled(start, n int) bool {
	for p := range d.paths {
		weakest := int32(certain)
		for _, llr := range d.llrsOf(p, n) {
			weakest = min(weakest, abs(int32(llr)))
		}
		if weakest == 0 {
			return false
		}
		d.paths[p].twin = add(d.paths[p].metric, uint16(weakest))
	}
	if d.canEnter() {
		return false
	}
	for i := 0; i < n; i += leafSize {
		for p := range d.paths {
			d.paths[p].word = decide(d.llrsOf(p, n)[i : i+leafSize])
		}
		d.store(start+i, leafSize)
	}
	return true
}
