package portable

import (
	"math"
	"math/bits"

	"github.com/polarfec/polarfec/internal/plan"
)

// frozenChunk is how many frozen bits are charged between two normalisations,
// so that what all paths pay alike cannot saturate their metrics.
const frozenChunk = 64

// MaxFixedListSize is the longest list in fixed arithmetic.
const MaxFixedListSize = 32

type (
	// A lanes holds one value for each path.
	lanes [MaxFixedListSize]uint16
	// An ancestry says from which earlier path each path descends. Paths are
	// never copied: their data is looked up through this when it is next read.
	ancestry [MaxFixedListSize]uint8
)

var unchanged = func() (a ancestry) {
	for path := range a {
		a[path] = uint8(path)
	}
	return a
}()

// fixedList is list decoding on the pruned tree.
type fixedList struct {
	tree    []plan.Node // the nodes still to come
	channel []int16
	llrs    []int16  // nodes of size n have their LLRs from size*n on, path after path
	bits    []uint16 // partial sums: for each 16 positions, a word for each path
	size    int      // of the list
	live    int      // how many paths there are so far
	metrics lanes    // above the best path's
	checks  lanes    // the running value of each parity check
	ranking [MaxFixedListSize]uint32
}

func (d *fixedList) run(job *plan.Job, block *plan.Block, channel []int16, size int) int {
	at := &job.Settings.Scratch
	*d = fixedList{
		tree:    block.Tree.In(job.Plan),
		channel: channel,
		llrs:    scratch[int16](job, at.Wide, size*len(channel)),
		bits:    scratch[uint16](job, at.Bits, size*len(channel)/leafSize),
		size:    size,
		live:    1,
	}
	var from ancestry
	d.node(0, len(channel), &from)
	d.sort(&d.ranking, &d.metrics)
	return d.live
}

func (d *fixedList) codeword(rank int, x []uint64) {
	clear(x)
	for i := range 4 * len(x) {
		x[i/4] |= uint64(d.bits[i*d.size+int(uint8(d.ranking[rank]))]) << (i % 4 * 16)
	}
}

// llrsOf returns a path's LLRs at the current node of size n.
func (d *fixedList) llrsOf(path, n int) []int16 {
	if n == len(d.channel) {
		return d.channel
	}
	return d.llrs[(d.size+path)*n:][:n]
}

// row returns the paths' words that hold a position.
func (d *fixedList) row(position int) []uint16 { return d.bits[position/leafSize*d.size:][:d.size] }

// store sets each path's partial sums at n <= 16 positions from start.
func (d *fixedList) store(start, n int, words *lanes) {
	shift, row := start%leafSize, d.row(start)
	mask := uint16(1<<n-1) << shift
	for path := range d.live {
		row[path] = row[path]&^mask | words[path]<<shift&mask
	}
}

// node decodes the next subtree, of n positions from start.
func (d *fixedList) node(start, n int, from *ancestry) {
	node := d.tree[0]
	d.tree, *from = d.tree[1:], unchanged
	switch kind := node.Kind(); {
	case kind == plan.Frozen:
		d.frozen(start, n, node.Arg())
	case kind == plan.Repeat:
		d.repeat(start, n, node.Arg(), from)
	case kind == plan.Even || kind == plan.Free && n <= leafSize:
		d.flipWeakest(start, n, kind == plan.Even, from)
	case kind == plan.Free && d.settled(start, n):
		d.tree = d.tree[node.Arg():]
	default:
		d.split(start, n/2, kind == plan.Right, from)
	}
}

func (d *fixedList) split(start, half int, frozenLeft bool, from *ancestry) {
	for path := range d.live {
		parent, child := d.llrsOf(path, 2*half), d.llrsOf(path, half)
		a, b := parent[:len(child)], parent[half:][:len(child)]
		for i := range child {
			child[i] = f(a[i], b[i])
		}
	}
	left := unchanged
	if frozenLeft {
		d.frozen(start, half, 0)
	} else {
		d.node(start, half, &left)
	}

	width := min(half, leafSize)
	for path := range d.live {
		parent, child := d.llrsOf(int(left[path]), 2*half), d.llrsOf(path, half)
		for i := 0; i < half; i += width {
			sums, a, b := d.row(start + i)[path]>>(start%leafSize), parent[i:][:width], parent[half+i:][:width]
			for j := range a {
				child[i+j], sums = g(a[j], b[j], sums&1), sums>>1
			}
		}
	}
	var right ancestry
	d.node(start+half, half, &right)

	var words lanes
	for i := start; i < start+half; i += width {
		lower, upper := d.row(i), d.row(i+half)
		for path := range d.live {
			words[path] = lower[right[path]]>>(i%leafSize) ^ upper[path]>>((i+half)%leafSize)
		}
		d.store(i, width, &words)
	}
	for path := range d.live {
		from[path] = left[right[path]]
	}
}

// add is the sum of two costs, which saturates.
func add(a, b uint16) uint16 { return uint16(min(uint32(a)+uint32(b), math.MaxUint16)) }

// price returns the cost of deciding that all the bits equal bit.
func price(llrs []int16, bit uint16) uint16 {
	sum := int32(0)
	for _, llr := range llrs {
		sum += cost(llr, bit)
	}
	return uint16(min(sum, math.MaxUint16))
}

func (d *fixedList) frozen(start, n int, check uint32) {
	var words lanes
	for i := 0; i < n; i += frozenChunk {
		for path := range d.live {
			bit := min(1, d.checks[path]&uint16(check))
			words[path] = -bit
			d.metrics[path] = add(d.metrics[path], price(d.llrsOf(path, n)[i:min(n, i+frozenChunk)], bit))
		}
		d.normalise()
	}
	for i := 0; i < n; i += leafSize {
		d.store(start+i, min(n, leafSize), &words)
	}
}

func (d *fixedList) repeat(start, n int, checks uint32, from *ancestry) {
	var better, flips, words lanes
	for path := range d.live {
		zeros, ones := price(d.llrsOf(path, n), 0), price(d.llrsOf(path, n), 1)
		if ones < zeros {
			better[path] = math.MaxUint16
		}
		d.metrics[path], flips[path] = add(d.metrics[path], min(zeros, ones)), add(d.metrics[path], max(zeros, ones))
	}
	if d.canEnter(&flips) {
		words = d.fork(&flips, from)
	}
	before := d.checks
	for path := range d.live {
		words[path] ^= better[from[path]]
		d.checks[path] = before[from[path]] ^ words[path]&uint16(checks)
	}
	d.store(start, n, &words)
	d.normalise()
}

// flipWeakest decodes a leaf of free bits, or of bits with even parity. It
// starts from each path's best word and forks on one bit after another, weakest
// first, until no flip can enter the list. That loses nothing against forking on
// every bit. With even parity, the weakest bit of all pays for each other flip.
func (d *fixedList) flipWeakest(start, n int, even bool, from *ancestry) {
	var words, hard, taken, bit, magnitude, repair, repairCost lanes // all but words stay in the leaf's first order
	for path := range d.live {
		llrs := d.llrsOf(path, n)
		hard[path] = decide(llrs)
		words[path] = hard[path]
		if even {
			repair[path], repairCost[path] = weakestBit(llrs, 0)
			taken[path], repairCost[path] = repair[path], min(certain, repairCost[path])
			if bits.OnesCount16(words[path])&1 != 0 {
				words[path] ^= repair[path]
				d.metrics[path] = add(d.metrics[path], repairCost[path])
			}
		}
	}
	forks, origins := min(n, d.size-1), d.live
	if even {
		forks = min(forks, n-1)
	}
	for range forks {
		for origin := range origins {
			bit[origin], magnitude[origin] = weakestBit(d.llrsOf(origin, n), taken[origin])
			taken[origin] |= bit[origin]
		}
		var flips lanes
		for path := range d.live {
			origin := from[path]
			extra := repairCost[origin]
			if (words[path]^hard[origin])&repair[origin] != 0 {
				extra = -extra // the flip undoes the repair
			}
			flips[path] = add(d.metrics[path], magnitude[origin]+extra)
		}
		if !d.canEnter(&flips) {
			break
		}
		var parents ancestry
		flipped, wordsBefore, fromBefore := d.fork(&flips, &parents), words, *from
		for path := range d.live {
			origin := fromBefore[parents[path]]
			from[path] = origin
			words[path] = wordsBefore[parents[path]] ^ flipped[path]&(bit[origin]|repair[origin])
		}
	}
	d.store(start, n, &words)
	d.normalise()
}

// settled takes the hard decisions on a large free node, if no flip could enter the list.
func (d *fixedList) settled(start, n int) bool {
	var flips, words lanes
	for path := range d.live {
		weakest := int32(math.MaxUint16)
		for _, llr := range d.llrsOf(path, n) {
			weakest = min(weakest, abs(int32(llr)))
		}
		flips[path] = add(d.metrics[path], uint16(weakest))
	}
	if d.canEnter(&flips) {
		return false
	}
	for i := 0; i < n; i += leafSize {
		for path := range d.live {
			words[path] = decide(d.llrsOf(path, n)[i : i+leafSize])
		}
		d.store(start+i, leafSize, &words)
	}
	return true
}

func (d *fixedList) canEnter(flips *lanes) bool {
	best, worst := flips[0], d.metrics[0]
	for path := range d.live {
		best, worst = min(best, flips[path]), max(worst, d.metrics[path])
	}
	return d.live < d.size || best < worst
}

// fork keeps the best of the paths and their flipped twins, and returns all ones
// for each survivor that is a twin. Both kinds are sorted, and the i-th best path
// meets the i-th worst twin that could survive; a tie goes to the path.
func (d *fixedList) fork(flips *lanes, parents *ancestry) (flipped lanes) {
	var kept, twins [MaxFixedListSize]uint32
	d.sort(&kept, &d.metrics)
	d.sort(&twins, flips)
	next := min(2*d.live, d.size)
	for path := range next {
		key, rival := kept[path], next-1-path
		if path >= d.live || rival < d.live && twins[rival]>>8 < key>>8 {
			key, flipped[path] = twins[rival], math.MaxUint16
		}
		d.metrics[path], parents[path] = uint16(key>>8), uint8(key)
	}
	d.live = next
	return flipped
}

// sort orders the live paths by metric, then by index, which is a key's low byte.
func (d *fixedList) sort(keys *[MaxFixedListSize]uint32, metrics *lanes) {
	for path := range d.live {
		key := uint32(metrics[path])<<8 | uint32(path)
		for i := range path { // an insertion without branches, which noise would defeat
			keys[i], key = min(keys[i], key), max(keys[i], key)
		}
		keys[path] = key
	}
}

func (d *fixedList) normalise() {
	best := d.metrics[0]
	for _, metric := range d.metrics[:d.live] {
		best = min(best, metric)
	}
	for path := range d.live {
		d.metrics[path] -= best
	}
}
