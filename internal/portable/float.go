package portable

import (
	"cmp"
	"math"
	"slices"
	"unsafe"

	"github.com/polarfec/polarfec/internal/plan"
)

// floatCertain stands for infinity, whose differences would be NaN. No sum of these overflows.
const floatCertain = 1e280

// A floatPath is a path of the list, or a candidate for it.
type floatPath struct {
	metric float64
	checks uint16 // the running value of each parity check
	parent uint16
	bit    uint8
	second uint8 // 1 for the less likely of a parent's two continuations
}

// FloatPathBytes is the size of a floatPath.
const FloatPathBytes = int(unsafe.Sizeof(floatPath{}))

// A floatSearch decodes one segment in float64, bit by bit. Paths are never
// copied: their data is looked up through their ancestry when it is next read.
type floatSearch struct {
	job        *plan.Job
	input      llrSlice
	exact      bool
	cancelled  bool
	channel    []float64
	tree       []plan.Node // the nodes still to come
	size       int         // of the list
	paths      []floatPath
	candidates []floatPath
}

func (s *floatSearch) value(i int) float64 {
	return max(-floatCertain, min(floatCertain, s.input.at(i, s.job.Settings.Int8Certainty)))
}

// load undoes a segment's rate matching.
func (s *floatSearch) load(job *plan.Job, llrs llrSlice) {
	p := job.Plan
	s.job, s.input, s.exact, s.cancelled = job, llrs, job.Settings.Arithmetic == plan.Exact, true
	s.channel = scratch[float64](job, job.Settings.Scratch.Channel, int(p.Size.Length))
	clear(s.channel)
	transmit, shortened, coset := p.Transmit.In(p), p.Shortened.In(p), p.Coset.In(p)
	for i := range llrs.count {
		s.channel[position(transmit, p.Grain, i)] += s.value(i)
	}
	for i, llr := range s.channel {
		s.cancelled = s.cancelled && llr == 0
		switch {
		case shortened != nil && bitAt(shortened, i) != 0:
			s.channel[i] = floatCertain
		case coset != nil && bitAt(coset, i) != 0:
			s.channel[i] = -llr
		}
	}
}

func (s *floatSearch) fit(x []uint64) fit {
	p, result := s.job.Plan, fit{cancelled: s.cancelled}
	transmit, coset := p.Transmit.In(p), p.Coset.In(p)
	for i := range s.input.count {
		llr, at := s.value(i), position(transmit, p.Grain, i)
		bit := bitAt(x, at)
		if coset != nil {
			bit ^= bitAt(coset, at)
		}
		result.against += max(0, -signed(llr, uint8(bit)))
		result.total += math.Abs(llr)
		if llr != 0 {
			result.heard++
		}
	}
	return result
}

func (s *floatSearch) run(block *plan.Block, size int) int {
	all := scratch[floatPath](s.job, s.job.Settings.Scratch.Sums, 3*size)
	s.size, s.paths, s.candidates = size, all[:1], all[size:]
	s.paths[0], s.tree = floatPath{}, block.Tree.In(s.job.Plan)
	s.node(s.next(), int(s.job.Plan.Stages), 0)
	for i := range s.paths {
		s.paths[i].parent, s.paths[i].second = uint16(i), 0
	}
	slices.SortFunc(s.paths, better)
	return len(s.paths)
}

func better(a, b floatPath) int {
	if a.metric != b.metric {
		return cmp.Compare(a.metric, b.metric)
	}
	return (int(a.second)-int(b.second))*plan.MaxListSize + int(a.parent) - int(b.parent)
}

func (s *floatSearch) codeword(rank int, x []uint64) {
	readBits(x, s.bitsOf(int(s.paths[rank].parent), int(s.job.Plan.Stages), 0), len(s.channel), false)
}

func (s *floatSearch) llrsOf(path, stage int) []float64 {
	if 1<<stage == len(s.channel) {
		return s.channel
	}
	return scratch[float64](s.job, s.job.Settings.Scratch.Wide+8*uint32(s.size+path)<<stage, 1<<stage)
}

// bitsOf returns a path's codeword of the latest left (side 0) or right node of a stage.
func (s *floatSearch) bitsOf(path, stage, side int) []uint8 {
	return scratch[uint8](s.job, s.job.Settings.Scratch.Bits+uint32((2+side)*s.size+path)<<stage, 1<<stage)
}

// ancestryOf returns, for the same nodes, from which path each path descends.
func (s *floatSearch) ancestryOf(stage, side int) []uint16 {
	return scratch[uint16](s.job, s.job.Settings.Scratch.Maps+uint32(2*(2*stage+side)*s.size), s.size)
}

func (s *floatSearch) next() plan.Node {
	node := s.tree[0]
	s.tree = s.tree[1:]
	if node.Kind() == plan.Free {
		s.tree = s.tree[node.Arg():]
		return plan.Node(plan.Free)
	}
	return node
}

func (s *floatSearch) node(node plan.Node, stage, side int) {
	const frozen, free = plan.Node(plan.Frozen), plan.Node(plan.Free)
	from := s.ancestryOf(stage, side)
	for path := range s.paths {
		from[path] = uint16(path)
	}
	switch kind := node.Kind(); {
	case node == frozen || stage == 0 && (kind == plan.Frozen || kind == plan.Even):
		s.frozen(stage, side, uint16(node.Arg()))
		return
	case stage == 0:
		s.fork(side, uint16(node.Arg()))
		return
	case node == free && s.size == 1 && !slices.Contains(s.llrsOf(0, stage), 0):
		// Without ties, SC on free bits ends at the hard decisions.
		bits := s.bitsOf(0, stage, side)
		for i, llr := range s.llrsOf(0, stage) {
			bits[i] = uint8(math.Float64bits(llr) >> 63)
		}
		return
	}

	// The plan's leaves unfold into smaller ones of their own kind.
	left, right := frozen, node
	switch node.Kind() {
	case plan.Split:
		left = s.next()
	case plan.Free, plan.Even:
		left, right = node, free
	}
	if left != frozen || s.size > 1 {
		s.f(stage)
	}
	s.node(left, stage-1, 0)
	s.g(stage)
	if node.Kind() == plan.Split || node.Kind() == plan.Right {
		right = s.next()
	}
	s.node(right, stage-1, 1)

	fromLeft, fromRight, half := s.ancestryOf(stage-1, 0), s.ancestryOf(stage-1, 1), 1<<(stage-1)
	for path := range s.paths {
		from[path] = fromLeft[fromRight[path]]
		bits, lower := s.bitsOf(path, stage, side), s.bitsOf(int(fromRight[path]), stage-1, 0)
		for i, bit := range s.bitsOf(path, stage-1, 1) {
			bits[i], bits[half+i] = lower[i]^bit, bit
		}
	}
}

func (s *floatSearch) f(stage int) {
	for path := range s.paths {
		parent, child := s.llrsOf(path, stage), s.llrsOf(path, stage-1)
		for i := range child {
			a, b := parent[i], parent[len(child)+i]
			magnitude := min(math.Abs(a), math.Abs(b))
			if s.exact {
				magnitude = boxPlus(magnitude, max(math.Abs(a), math.Abs(b)))
			}
			child[i] = signed(magnitude, uint8((math.Float64bits(a)^math.Float64bits(b))>>63))
		}
	}
}

func (s *floatSearch) g(stage int) {
	for path, from := range s.ancestryOf(stage-1, 0)[:len(s.paths)] {
		parent, child := s.llrsOf(int(from), stage), s.llrsOf(path, stage-1)
		for i, sum := range s.bitsOf(path, stage-1, 0) {
			child[i] = parent[len(child)+i] + signed(parent[i], sum)
		}
	}
}

func signed(llr float64, bit uint8) float64 {
	return math.Float64frombits(math.Float64bits(llr) ^ uint64(bit)<<63)
}

// cost returns what deciding 0 adds to a path's metric.
func (s *floatSearch) cost(llr float64) float64 {
	if s.exact && s.size > 1 {
		return max(0, -llr) + correction(math.Abs(llr))
	}
	return max(0, -llr)
}

func (s *floatSearch) frozen(stage, side int, check uint16) {
	for i := range s.paths {
		path, bits := &s.paths[i], s.bitsOf(i, stage, side)
		bit := uint8(min(1, path.checks&check))
		for j, llr := range s.llrsOf(i, stage) {
			bits[j] = bit
			path.metric += s.cost(signed(llr, bit))
		}
	}
}

// fork decides a free bit, which enters the given parity checks.
func (s *floatSearch) fork(side int, checks uint16) {
	live := len(s.paths)
	kept, twins := s.candidates[:live], s.candidates[live:2*live]
	worst, bestTwin := 0.0, infinity
	for i, path := range s.paths {
		llr, bit := s.llrsOf(i, 0)[0], uint8(0)
		if llr < 0 {
			bit = 1
		}
		metric := path.metric + s.cost(math.Abs(llr))
		kept[i] = floatPath{metric, path.checks, uint16(i), bit, 0}
		twins[i] = floatPath{metric + math.Abs(llr), path.checks, uint16(i), bit ^ 1, 1}
		worst, bestTwin = max(worst, metric), min(bestTwin, twins[i].metric)
	}
	if live < s.size || bestTwin < worst {
		slices.SortFunc(s.candidates[:2*live], better)
	}
	s.paths = s.paths[:min(2*live, s.size)]
	from := s.ancestryOf(0, side)
	for i := range s.paths {
		path := s.candidates[i]
		path.checks ^= -uint16(path.bit) & checks
		s.paths[i], from[i], s.bitsOf(i, 0, side)[0] = path, path.parent, path.bit
	}
}
