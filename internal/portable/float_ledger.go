package portable

import (
	"math"
	"slices"

	"github.com/polarfec/polarfec/internal/plan"
)

// A floatLedger is a ledger that adds up as it goes, in natural logarithms.
type floatLedger struct {
	*ledger  // nil unless soft output is wanted
	halvings halvings
	first    uint32                             // see firstOpen
	decided  uint32                             // positions so far
	fork     struct{ standing, frozen float64 } // at the last one
}

// worth is what the way so far has added to the logarithm of a dropped candidate's weight.
func (l *floatLedger) worth() float64 {
	return l.now.doubt - math.Ln2*l.halvings.before(max(l.decided, l.now.position))
}

// endSpan takes back what min-sum has gained for the losers since the last fork, if that was a longSpan ago.
func (l *floatLedger) endSpan(bestMetric float64) {
	frozen := l.halvings.before(l.now.position)
	if frozen-l.fork.frozen >= longSpan {
		l.now.doubt -= max(0, bestMetric+l.worth()-l.fork.standing)
	}
	l.fork.standing, l.fork.frozen = bestMetric+l.worth(), frozen
}

func (l *floatLedger) noteLosers(losers []floatPath) {
	for _, loser := range losers {
		weight := -loser.metric - l.worth()
		l.missed = max(l.missed, weight) + correction(math.Abs(l.missed-weight))
	}
}

// lookAhead notes a min-sum leaf as fixedList does, for it is the leaf's doubt and the leaf's
// rounds of forks that calibrate the estimate. Going bit by bit then finds the same survivors.
func (s *floatSearch) lookAhead(kind plan.Kind, stage int) {
	l, n := &s.ledger, 1<<stage
	l.now.position = l.decided + uint32(n)
	best, paths := 0, s.candidates[:len(s.paths)]
	for p, path := range s.paths {
		if paths[p] = (floatPath{metric: path.metric, parent: uint16(p)}); path.metric < paths[best].metric {
			best = p
		}
	}
	if l.decided == l.first {
		l.accounted = -paths[best].metric
	}
	for _, llr := range s.llrsOf(best, stage) {
		doubt := correction(math.Abs(llr))
		l.now.doubt += doubt
		l.accounted += doubt
	}
	first, end := 0, n // the rounds, each of which flips the next weakest bit
	switch kind {
	case plan.Rate0:
		return
	case plan.Rep:
		end = 1
	case plan.SPC:
		first = 1
	}
	l.endSpan(paths[best].metric)
	for round := first; round < end; round++ {
		live := len(paths)
		paths = paths[:2*live]
		for p := range live {
			paths[live+p] = twinOf(&paths[p], s.llrsOf(int(paths[p].parent), stage), kind, round, round == first)
		}
		slices.SortStableFunc(paths, better)
		losers := paths[min(2*live, s.size):]
		paths = paths[:2*live-len(losers)]
		l.noteLosers(losers)
		if len(losers) == live && !slices.ContainsFunc(paths, func(p floatPath) bool { return p.second != 0 }) {
			return
		}
	}
}

// twinOf returns a path's twin in a round. In the first, it gives the path the cost of its best word.
// In an SPC leaf, a path's bit says whether it has flipped the weakest one.
func twinOf(path *floatPath, llrs []float64, kind plan.Kind, round int, first bool) floatPath {
	var room [leafSize]float64
	var costs [2]float64 // of all zeros and of all ones
	magnitudes, parity := room[:len(llrs)], uint8(0)
	for i, llr := range llrs {
		magnitudes[i] = math.Abs(llr)
		costs[0], costs[1] = costs[0]+max(0, -llr), costs[1]+max(0, llr)
		parity ^= uint8(math.Float64bits(llr) >> 63)
	}
	slices.Sort(magnitudes)
	extra := magnitudes[round]
	switch kind {
	case plan.Rep:
		path.metric += min(costs[0], costs[1])
		extra = math.Abs(costs[0] - costs[1])
	case plan.SPC:
		if first && parity != 0 {
			path.metric, path.bit = path.metric+magnitudes[0], 1
		}
		extra += signed(magnitudes[0], path.bit)
	}
	path.second = 0
	return floatPath{path.metric + extra, path.parent, path.bit ^ 1, 1}
}

// settle closes the ledger and weighs the final list, which is sorted.
func (s *floatSearch) settle() {
	l, best := &s.ledger, s.paths[0].metric
	if !s.exact {
		l.endSpan(best)
	}
	l.accounted = (l.accounted+best)*math.Log2E + float64(l.first)
	l.missed = (l.missed + best + l.worth()) * math.Log2E
	for _, path := range s.paths {
		weightsOf(s.job, len(s.paths))[path.parent] = (best - path.metric) * math.Log2E
	}
}
