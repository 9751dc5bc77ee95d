package portable

import (
	"math"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/polarfec/polarfec/internal/gf2"
	"github.com/polarfec/polarfec/internal/plan"
)

// A ledger records what a list drops, so that the weight of the codewords that it missed can be
// estimated, as in "Soft-output successive cancellation list decoding".
//
// A candidate that loses a fork weighs exp(-metric). Each later frozen bit would have halved that.
// A min-sum metric is only the best completion's, where the sum over all is wanted. So each later
// leaf also adds its doubt: the sum of ln(1 + exp(-|LLR|)) on the path that is best on entering it.
type ledger struct {
	nats   float32 // the true LLR of a 1 in the channel
	rows   int     // of marks and losers; float64 decoders add up as they go, and have none
	now    mark
	missed float64 // the outcome: log2 of that weight, in units of the best path's
	// accounted is what the leaves make of the channel's doubt and the best path's metric, in bits. See [shortfall].
	accounted float64
}

// A mark is how far a list has come.
type mark struct {
	paid     float64 // what normalising has taken off all metrics
	doubt    float64
	position uint32 // the end of the present leaf
}

// These fit the workspace.
const _, _ uintptr = plan.LedgerBytes - unsafe.Sizeof(ledger{}), plan.MarkBytes - unsafe.Sizeof(mark{})

const (
	nobody   = math.MaxUint16 // the metric that fills up a row of losers
	wholeBit = 4095           // in fixed arithmetic, the doubt of an erasure, which is ln 2
	nothing  = -0x1p1000      // the logarithm of no weight
)

func ledgerOf(job *plan.Job) *ledger { return &scratch[ledger](job, job.Settings.Scratch.Ledger, 1)[0] }

// openLedger returns an empty one, or nil if the job needs none.
func openLedger(job *plan.Job) *ledger {
	if !job.Settings.Soft {
		return nil
	}
	l := ledgerOf(job)
	*l = ledger{nats: l.nats, missed: nothing}
	return l
}

// weightsOf returns the room for log2 of each path's weight, in units of the best one's.
func weightsOf(job *plan.Job, paths int) []float64 {
	return scratch[float64](job, job.Settings.Scratch.Fits, paths)
}

// doubtOf approximates ln(1 + exp(-x)) by ln 2 times (1 - x/reach)^4, which needs no table.
func (l *ledger) doubtOf(llrs []int16) (sum uint16) {
	const reach = 5.5
	slope := uint32(max(1, min(math.MaxUint16, float64(float64(l.nats)*(math.MaxUint16/reach))+0.5)))
	for _, llr := range llrs {
		rest := math.MaxUint16 - min(math.MaxUint16, slope*uint32(abs(int32(llr))))
		square := rest * rest >> 16
		sum += uint16(square * square >> 20)
	}
	return sum
}

// noteDoubt records the doubt of a node of n positions from start, 16 at a time.
func (d *fixedList) noteDoubt(start, n int) {
	if d.ledger == nil {
		return
	}
	if start == d.first {
		d.ledger.now = mark{}
	}
	for i := 0; i < n; i += leafSize {
		least := uint16(math.MaxUint16) // which settles a tie, whatever the paths' order
		for p, path := range d.paths {
			if path.metric == 0 {
				least = min(least, d.ledger.doubtOf(d.llrsOf(p, n)[i:min(n, i+leafSize)]))
			}
		}
		d.ledger.now.doubt += float64(least)
	}
	d.ledger.now.position = uint32(start + n)
}

func (d *fixedList) ledgerRow(row int) (*mark, []uint16) {
	at := &d.job.Settings.Scratch
	return &scratch[mark](d.job, at.Marks, row+1)[row], scratch[uint16](d.job, at.Losers+uint32(2*row*d.size), d.size)
}

// noteLosers records the paths and the twins for which the list has no room.
func (d *fixedList) noteLosers() {
	if d.ledger == nil {
		return
	}
	metrics := d.keys[:0]
	for _, path := range d.paths {
		metrics = append(metrics, uint32(path.metric), uint32(path.twin))
	}
	slices.Sort(metrics)
	mark, losers := d.ledgerRow(d.ledger.rows)
	for i := range losers {
		if losers[i] = nobody; d.size+i < len(metrics) {
			losers[i] = uint16(metrics[d.size+i])
		}
	}
	*mark = d.ledger.now
	d.ledger.rows++
}

// longSpan is so many frozen inputs between two forks that min-sum's errors add up. It overstates weak LLRs, and
// so overcharges the best path for each. On average a frozen bit can only tell against the paths that were dropped,
// so they are allowed no gain over such a span. Else long codes of low rate would doubt every frame.
const longSpan = 64

// findGains replaces each row's doubt by what the way to the next row adds to the logarithm of a loser's weight.
func (d *fixedList) findGains(block *plan.Block, perLevel float64) {
	halvings := halvingsOf(d.job, block)
	for row := range d.ledger.rows {
		m, _ := d.ledgerRow(row)
		next := &d.ledger.now
		if row+1 < d.ledger.rows {
			next, _ = d.ledgerRow(row + 1)
		}
		before := halvings.before(m.position)
		frozen := halvings.before(next.position) - before
		m.doubt = float64((next.paid-m.paid)*perLevel) + float64((next.doubt-m.doubt)*(1.0/wholeBit)) - frozen
		if frozen >= longSpan {
			m.doubt = min(m.doubt, 0)
		}
	}
}

// settle adds up the ledger, and weighs the final list. The sum is of integers, so that
// the order of a row, which differs between executors, does not matter.
func (d *fixedList) settle(block *plan.Block) {
	const precision = 20 // bits below the heaviest loser
	l := d.ledger
	perLevel := float64(float64(l.nats) * math.Log2E)
	l.accounted = float64(l.now.paid*perLevel) + float64(l.now.doubt*(1.0/wholeBit)) + float64(d.first)
	d.findGains(block, perLevel)
	top, ahead := nothing, 0.0
	for row := l.rows - 1; row >= 0; row-- {
		m, losers := d.ledgerRow(row)
		ahead += m.doubt
		m.doubt = nothing // and now it is the weight of the row's best
		if best := slices.Min(losers); best != nobody {
			m.doubt = ahead - float64(float64(best)*perLevel)
		}
		top = max(top, m.doubt)
	}
	mass := 0.0
	for row := 0; row < l.rows && top > nothing; row++ {
		m, losers := d.ledgerRow(row)
		best := slices.Min(losers)
		for _, metric := range losers {
			if metric != nobody && m.doubt-top > -precision {
				exponent := float32(m.doubt-top) - float32(float32(metric-best)*float32(perLevel))
				mass += float64(int32(exp2(max(exponent, -2*precision)) * (1 << precision)))
			}
		}
	}
	if top > nothing {
		l.missed = top + float64(log2(float32(mass))-precision)
	}
	for p, path := range d.paths {
		weightsOf(d.job, len(d.paths))[p] = -float64(path.metric) * perLevel
	}
}

// firstOpen returns the start of the first 32 inputs that are not all frozen. The kernels skip those before.
func firstOpen(job *plan.Job, block *plan.Block) int { return gf2.First(block.Info.In(job.Plan)) &^ 31 }

// shortfall returns how many bits the missed weight is too low, for a frame that passes a CRC.
//
// In an exact decoder the leaves' metrics and doubts add up to the channel's. Min-sum's leaves are
// too sure, so theirs fall short, and most of all when a wrong path has won. A frame that then passes
// its CRC is just such a case. The two constants were fitted on codes of 64 to 900 bits, from -1 to 3 dB.
func shortfall[L level](channel []L, best []uint64, perLevel float32, accounted float64) float64 {
	const share, margin, most, steps = 0.75, 1.35, 8, 1 << 12
	var doubt int64 // in steps, so that the order of the sum does not matter
	var against float64
	for i, llr := range channel {
		strength := min(float32(float32(max(llr, -llr))*perLevel), 30)
		doubt += int64(int32(float32(log2(1+exp2(-strength))*steps) + 0.5))
		if (llr < 0) != (bitAt(best, i) != 0) {
			against += float64(max(llr, -llr))
		}
	}
	gap := float64(doubt)/steps + float64(against*float64(perLevel)) - accounted
	return min(most, share*max(0, gap+margin))
}

// halvings counts the frozen inputs that a wrong path meets only by chance. Those that
// shortening makes certain are not among them.
type halvings struct {
	inputs       []uint64 // packed
	words, count int      // so many words hold so many
}

func halvingsOf(job *plan.Job, block *plan.Block) halvings {
	info := block.Info.In(job.Plan)
	inputs := scratch[uint64](job, job.Settings.Scratch.Spare, len(info))
	clear(inputs)
	copy(inputs, job.Plan.Shortened.In(job.Plan))
	// From the root down: a sum is certain if both its terms are, and the second term if either is.
	for half := len(inputs) / 2; half > 0; half /= 2 {
		for i := half; i < len(inputs); i = (i + 1) | half {
			inputs[i-half], inputs[i] = inputs[i-half]&inputs[i], inputs[i-half]|inputs[i]
		}
	}
	for i, word := range inputs {
		for half, lower := 32, uint64(math.MaxUint32); half > 0; half, lower = half/2, lower^lower<<(half/2) {
			a, b := word&lower, word>>half&lower
			word = a&b | (a|b)<<half
		}
		inputs[i] = ^(word | info[i])
	}
	return halvings{inputs: inputs}
}

// before counts those before a position, which is no less than at the last call.
func (h *halvings) before(position uint32) float64 {
	for ; h.words < int(position/64); h.words++ {
		h.count += bits.OnesCount64(h.inputs[h.words])
	}
	if position%64 == 0 {
		return float64(h.count)
	}
	return float64(h.count + bits.OnesCount64(h.inputs[h.words]<<(64-position%64)))
}
