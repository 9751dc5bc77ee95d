package sim

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

// A Channel is one of your own, for [Experiment.OwnChannel].
type Channel interface {
	// Transmit writes an LLR, ln(P(0)/P(1)), for each bit of some codewords. They
	// lie one after another, with a byte of 0 or 1 for each bit, and may be changed.
	// The point is the value of the experiment's axis. If all randomness comes from
	// random, a seed gives the same counts on any threads and after any interruption.
	// Several goroutines may call Transmit at once.
	Transmit(llrs []float32, codewords []byte, point float64, random *rand.Rand) error
}

// ownPrefix starts the name of each channel that this package cannot build.
const ownPrefix = "own"

func (e *Experiment) own() bool {
	return e.Channel == ownPrefix || strings.HasPrefix(e.Channel, ownPrefix+":")
}

// markAsOwn makes "own:rician" of the channel's name "rician".
func (e *Experiment) markAsOwn() {
	if !e.own() {
		e.Channel = strings.TrimSuffix(ownPrefix+":"+e.Channel, ":")
	}
}

// checkRunnable refuses an experiment that a file may hold, but that cannot be run.
func (e *Experiment) checkRunnable() error {
	switch {
	case e.Imported != nil:
		return errors.New("the curve was made from counts, so it cannot be run")
	case e.own() && e.OwnChannel == nil:
		return fmt.Errorf("the channel %.60q is a program's own function, which is not given: run that program to go on", e.Channel)
	case e.Channel == "bsc" && e.Redesign && !e.redesignsByDensity():
		return fmt.Errorf("%s cannot see a BSC, so a long code that it redesigned could lose every frame: use the construction tal-vardy", e.design().Construction)
	}
	return nil
}

// sendOwn takes the whole chunk that starts at a frame through the experiment's own channel.
// The channel draws for all its frames at once, so a part of a chunk could not be repeated alone.
func (w *Worker) sendOwn(value float64, first int64) error {
	e, point := &w.experiment, w.experiment.streamAt(value)
	if err := w.encode(point, first, len(w.streams)); err != nil {
		return err
	}
	n := e.Code.N()
	llrs := w.llrs[:len(w.unpacked):len(w.unpacked)]
	for frame := range w.streams {
		codeword := w.codewords[frame*packedSize(n):]
		for i := range n {
			w.unpacked[frame*n+i], llrs[frame*n+i] = codeword[i>>3]>>(7-i&7)&1, float32(math.NaN())
		}
	}
	random := rand.New(rand.NewPCG(uint64(point.fork(^uint64(first))), 0))
	if err := e.OwnChannel.Transmit(llrs, w.unpacked, value, random); err != nil {
		return err
	}
	if at := slices.IndexFunc(llrs, func(llr float32) bool { return llr != llr }); at >= 0 {
		return fmt.Errorf("at the point %v, the channel gave NaN or no LLR for bit %d of a codeword", value, at%n)
	}
	return nil
}

// A probe tells one own channel from another by what it does, since a file cannot
// hold a function, and a function that has been edited keeps its name.
type probe struct {
	Point float64 `json:"point"`
	// MeanLLR is over the point's first chunk, and is positive if it favours what was sent.
	MeanLLR float64 `json:"mean_llr"`
	// Elsewhere has more points, since an edit may change nothing at the first.
	Elsewhere []probe `json:"elsewhere,omitempty"`

	score float64 // MeanLLR, in standard deviations of what a useless channel would give
}

// matches forgives the last digits, which a channel's arithmetic may round otherwise on another machine.
func (p *probe) matches(other *probe) bool {
	return math.Abs(p.MeanLLR-other.MeanLLR) <= 1e-7*(1+math.Abs(p.MeanLLR))
}

func (e *Experiment) probeAt(value float64) (*probe, error) {
	w, err := NewWorker(*e)
	if err != nil {
		return nil, err
	}
	if err := w.sendOwn(value, 0); err != nil {
		return nil, err
	}
	n, sum, squares := e.Code.N(), 0.0, 0.0
	for at, llr := range w.llrs[:len(w.unpacked)] {
		frame, i := at/n, at%n
		signed := float64(min(max(llr, -certain), certain) * antipodal(w.codewords[frame*packedSize(n)+i/8], i))
		sum, squares = sum+signed, squares+signed*signed
	}
	// Only k of a codeword's n bits are independent.
	deviation := math.Sqrt(squares * float64(n) / float64(e.Code.K()))
	return &probe{Point: value, MeanLLR: sum / float64(len(w.unpacked)), score: sum / max(deviation, math.SmallestNonzeroFloat64)}, nil
}

// firstProbe returns nil for a channel that does not repeat itself, such as real hardware.
// It probes the first point, and some of the others up to the last.
func (c *Curve) firstProbe() (*probe, error) {
	once, err := c.Experiment.probeAt(c.live.Value)
	if err != nil {
		return nil, err
	}
	twice, err := c.Experiment.probeAt(c.live.Value)
	if err != nil {
		return nil, err
	}
	const most = 8
	values := c.Experiment.values()
	for i := len(values) - 1; i > 0; i -= (len(values) + most - 1) / most {
		other, err := c.Experiment.probeAt(values[i])
		if err != nil {
			return nil, err
		}
		once.Elsewhere = append(once.Elsewhere, *other)
	}
	if err := once.checkSign(); err != nil || !once.matches(twice) {
		return nil, err
	}
	return once, nil
}

// checkSign refuses a channel that is clearly wrong at some point and clearly right at none.
// One that is both is meant so, as a sweep of a phase error is.
func (p *probe) checkSign() error {
	const beyondChance = 6
	lowest, highest := p.score, p.score
	for _, other := range p.Elsewhere {
		lowest, highest = min(lowest, other.score), max(highest, other.score)
	}
	if lowest > -beyondChance || highest > beyondChance {
		return nil
	}
	return errors.New("the channel's LLRs favour the bit that was not sent: an LLR is positive for 0, " +
		"so negate them, or for bits x give 1 - 2.0*x, which cannot wrap around as 1 - 2*x does")
}

// sameChannel reports whether the curve's own channel, if any, does what that of a saved curve did.
func (c *Curve) sameChannel(old *Curve) (bool, error) {
	if c.probe == nil || old.probe == nil {
		return c.probe == old.probe, nil
	}
	for _, then := range append([]probe{*old.probe}, old.probe.Elsewhere...) {
		if now, err := c.Experiment.probeAt(then.Point); err != nil || !now.matches(&then) {
			return false, err
		}
	}
	return true, nil
}
