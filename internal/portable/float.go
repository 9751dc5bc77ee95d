package portable

import (
	"cmp"
	"math"
	"slices"
	"unsafe"

	"github.com/polarfec/polarfec/internal/plan"
)

// A floatPath is a path of the list, or a candidate for it.
type floatPath struct {
	metric float64
	parent uint16
	bit    uint8
	second uint8 // 1 for the less likely of a parent's two continuations
}

// A path and its two continuations fit the workspace.
const _ uintptr = plan.PathStateBytes - 3*unsafe.Sizeof(floatPath{})

// A floatSearch decodes one segment in float64, bit by bit. Paths are never
// copied: their data is looked up through their ancestry when it is next read.
type floatSearch struct {
	job        *plan.Job
	exact      bool
	channel    []float64
	dynamic    dynamic
	tree       []plan.Node // the nodes still to come
	size       int         // of the list
	paths      []floatPath
	candidates []floatPath
	weighs     bool // the metrics matter, as they do not to plain SC
	ledger     floatLedger
}

func decodeFloat(job *plan.Job, block *plan.Block, size int) int {
	all := scratch[floatPath](job, job.Settings.Scratch.Paths, 3*size)
	all[0] = floatPath{}
	s := floatSearch{
		job:        job,
		exact:      job.Settings.Arithmetic == plan.Exact,
		channel:    channelOf[float64](job),
		dynamic:    newDynamic(job, block, size),
		tree:       block.Tree.In(job.Plan),
		size:       size,
		paths:      all[:1],
		candidates: all[size:],
		weighs:     size > 1 || job.Settings.Soft,
	}
	if job.Settings.Soft {
		s.ledger = floatLedger{ledger: openLedger(job), halvings: halvingsOf(job, block), first: uint32(firstOpen(job, block))}
	}
	stages := int(job.Plan.Stages)
	s.node(s.next(stages), stages, 0)
	for i := range s.paths {
		s.paths[i].parent, s.paths[i].second = uint16(i), 0
		readBits(codewordOf(job, i), s.bitsOf(i, stages, 0), len(s.channel), bitFormat{})
	}
	slices.SortFunc(s.paths, better)
	for rank, path := range s.paths {
		rankingOf(job, size)[rank] = path.parent
	}
	if job.Settings.Soft {
		s.settle()
	}
	return len(s.paths)
}

func better(a, b floatPath) int {
	if a.metric != b.metric {
		return cmp.Compare(a.metric, b.metric)
	}
	return (int(a.second)-int(b.second))*plan.MaxListSize + int(a.parent) - int(b.parent)
}

func (s *floatSearch) llrsOf(path, stage int) []float64 {
	if 1<<stage == len(s.channel) {
		return s.channel
	}
	return scratch[float64](s.job, s.job.Settings.Scratch.Wide+8*uint32(s.size+path)<<stage, 1<<stage)
}

// bitsOf returns a path's codeword of the latest left (side 0) or right node of a stage.
func (s *floatSearch) bitsOf(path, stage, side int) []uint8 {
	return scratch[uint8](s.job, s.job.Settings.Scratch.Sums+uint32((2+side)*s.size+path)<<stage, 1<<stage)
}

// ancestryOf returns, for the same nodes, from which path each path descends.
func (s *floatSearch) ancestryOf(stage, side int) []uint16 {
	return scratch[uint16](s.job, s.job.Settings.Scratch.Maps+uint32(2*(2*stage+side)*s.size), s.size)
}

func (s *floatSearch) next(stage int) plan.Node {
	node := s.tree[0]
	s.tree = s.tree[1:]
	if node.Kind() == plan.Rate1 && stage > plan.LeafStage {
		s.tree = s.tree[node.Arg():]
		return plan.Node(plan.Rate1)
	}
	return node
}

func (s *floatSearch) node(node plan.Node, stage, side int) {
	const frozen, free = plan.Node(plan.Rate0), plan.Node(plan.Rate1)
	from := s.ancestryOf(stage, side)
	for path := range s.paths {
		from[path] = uint16(path)
	}
	if isDynamic(node, 1<<stage) {
		s.dynamicLeaf(node, stage, side)
		return
	}
	kind := node.Kind()
	isLeaf := kind == plan.Rate0 || kind > plan.Rate0 && stage <= plan.LeafStage
	if l := &s.ledger; l.ledger != nil && !s.exact && isLeaf && l.decided == l.now.position {
		s.lookAhead(kind, stage)
	}
	switch {
	case node == frozen || stage == 0 && kind == plan.SPC:
		s.frozen(stage, side)
		return
	case stage == 0:
		s.fork(side)
		return
	case node == free && !s.weighs && !slices.Contains(s.llrsOf(0, stage), 0):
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
		left = s.next(stage - 1)
	case plan.Rate1, plan.SPC:
		left, right = node, free
	}
	if left != frozen || s.weighs {
		s.f(stage)
	}
	s.node(left, stage-1, 0)
	s.g(stage)
	if node.Kind() == plan.Split || node.Kind() == plan.Rate0Left {
		right = s.next(stage - 1)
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

func (s *floatSearch) dynamicLeaf(leaf plan.Node, stage, side int) {
	for path := range s.paths {
		offset, llrs := s.dynamic.enter(leaf, path), s.llrsOf(path, stage)
		for i, llr := range llrs {
			llrs[i] = signed(llr, uint8(offset>>i&1))
		}
	}
	s.node(plan.Node(leaf.Kind()), stage, side)
	for path, origin := range s.ancestryOf(stage, side)[:len(s.paths)] {
		bits, word := s.bitsOf(path, stage, side), uint16(0)
		for i, bit := range bits {
			word |= uint16(bit) << i
		}
		word = s.dynamic.leave(leaf, path, int(origin), word)
		for i := range bits {
			bits[i] = uint8(word >> i & 1)
		}
	}
	s.dynamic.commit()
}

func (s *floatSearch) f(stage int) {
	for path := range s.paths {
		parent, child := s.llrsOf(path, stage), s.llrsOf(path, stage-1)
		for i := range child {
			if a, b := parent[i], parent[len(child)+i]; s.exact {
				child[i] = fExact(a, b)
			} else {
				child[i] = fMinSum(a, b)
			}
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
	if s.exact && s.weighs {
		return max(0, -llr) + correction(math.Abs(llr))
	}
	return max(0, -llr)
}

func (s *floatSearch) frozen(stage, side int) {
	s.ledger.decided += 1 << stage
	for i := range s.paths {
		clear(s.bitsOf(i, stage, side))
		for _, llr := range s.llrsOf(i, stage) {
			s.paths[i].metric += s.cost(llr)
		}
	}
}

// fork decides an information bit.
func (s *floatSearch) fork(side int) {
	live := len(s.paths)
	kept, twins := s.candidates[:live], s.candidates[live:2*live]
	worst, bestTwin := 0.0, infinity
	for i, path := range s.paths {
		llr, bit := s.llrsOf(i, 0)[0], uint8(0)
		if llr < 0 {
			bit = 1
		}
		metric := path.metric + s.cost(math.Abs(llr))
		kept[i] = floatPath{metric, uint16(i), bit, 0}
		twins[i] = floatPath{metric + math.Abs(llr), uint16(i), bit ^ 1, 1}
		worst, bestTwin = max(worst, metric), min(bestTwin, twins[i].metric)
	}
	if live < s.size || bestTwin < worst {
		slices.SortFunc(s.candidates[:2*live], better)
	}
	s.paths = s.paths[:min(2*live, s.size)]
	s.ledger.decided++
	if s.ledger.ledger != nil && s.exact {
		s.ledger.noteLosers(s.candidates[len(s.paths) : 2*live])
	}
	from := s.ancestryOf(0, side)
	for i := range s.paths {
		path := s.candidates[i]
		s.paths[i], from[i], s.bitsOf(i, 0, side)[0] = path, path.parent, path.bit
	}
}
