package sim

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/polarfec/polarfec/codec"
)

// A Curve is an experiment and its results so far. It works on one point at a
// time, and counts that point's chunks in order whatever order they end in.
// It is not safe for concurrent use.
type Curve struct {
	// Experiment has its defaults filled in. Only its Label may be changed.
	Experiment Experiment
	// Points holds every point that has been started, in increasing order of value.
	Points []*Point

	counter counter
	probe   *probe // of the own channel, if there is one that repeats itself
	start   *int   // what nearLimit found, which is slow for QAM
	stored  struct {
		storedCode // which is slow to make, and is saved often
		of         *codec.Code
		masked     bool
	}

	live    *Point            // nil when the curve is done
	behind  []*Point          // the finished points that led to live
	issued  int64             // the frames of live below this have been handed out
	early   map[int64]Outcome // by first frame: those that wait for an earlier one
	clock   time.Time         // when live was last charged for its time
	workers []*Worker         // idle, for Run to use again
}

// A Point is the results at one value of the experiment's axis.
type Point struct {
	Value float64 `json:"value"`
	Counts
	// Seconds is the time that the point took, and DecodeSeconds is the part that
	// was spent in decoders, summed over all workers.
	Seconds       float64 `json:"seconds"`
	DecodeSeconds float64 `json:"decode_seconds"`
}

// NewCurve checks an experiment and returns its curve, with nothing run yet.
// It tries an own channel on a chunk, by which a saved curve will know it again.
func NewCurve(e Experiment) (*Curve, error) {
	if err := cmp.Or(e.complete(), e.checkRunnable()); err != nil {
		return nil, err
	}
	c := &Curve{Experiment: e, counter: thisCounter}
	if c.advance(); e.own() && !c.Done() {
		var err error
		if c.probe, err = c.firstProbe(); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// Done reports whether nothing is left to run.
func (c *Curve) Done() bool { return c.live == nil }

// Current returns the point that is being worked on, or nil if the curve is done.
func (c *Curve) Current() *Point { return c.live }

// Finished returns the points that are complete, in the order in which they were run.
func (c *Curve) Finished() []*Point { return c.behind }

// maxAhead bounds the chunks that are out, and so the outcomes that may be waiting.
const maxAhead = 1 << 16

// Next hands out a chunk. It returns false if the curve is done or outdated, or if the
// chunks that are out will probably finish the current point.
func (c *Curve) Next() (Chunk, bool) {
	p, e := c.live, &c.Experiment
	if p == nil || c.Outdated() || c.issued >= e.MaxFrames {
		return Chunk{}, false
	}
	if c.clock.IsZero() {
		c.clock = time.Now()
	}
	// A little waste at the end of a point is cheaper than idle workers.
	likelyNeeded := 1.5 * float64(e.MaxErrors-p.FrameErrors+4) * float64(p.Frames+1) / float64(p.FrameErrors+1)
	if out := c.issued - p.Frames; out > 0 && float64(out) >= min(likelyNeeded, float64(maxAhead*e.chunkFrames())) {
		return Chunk{}, false
	}
	chunk := c.chunkAt(c.issued)
	c.issued += chunk.Frames
	return chunk, true
}

// chunkAt returns the chunk of the current point that starts at a frame.
func (c *Curve) chunkAt(first int64) Chunk {
	size := c.Experiment.chunkFrames()
	return Chunk{Value: c.live.Value, First: first, Frames: min(size-first%size, c.Experiment.MaxFrames-first)}
}

// Add takes the outcome of a chunk from Next. Outcomes may come in any order.
// One that came before, or whose point has ended, is ignored.
func (c *Curve) Add(outcome Outcome) error {
	p, chunk := c.live, outcome.Chunk
	if p == nil || chunk.Value != p.Value || chunk.First < p.Frames {
		return nil
	}
	if err := c.checkRevision(); err != nil {
		return err
	}
	if !c.expects(outcome) {
		return fmt.Errorf("%+v is not the outcome of a chunk of this experiment", outcome)
	}
	if now := time.Now(); !c.clock.IsZero() {
		p.Seconds, c.clock = p.Seconds+now.Sub(c.clock).Seconds(), now
	}
	c.early[chunk.First] = outcome
	for {
		next, arrived := c.early[p.Frames]
		if !arrived {
			return nil
		}
		delete(c.early, p.Frames)
		p.add(next.Counts)
		p.DecodeSeconds += next.DecodeSeconds
		c.issued = max(c.issued, p.Frames)
		if c.finished(p) {
			c.advance()
			return nil
		}
	}
}

// expects reports whether an outcome could be that of a chunk of the current point.
func (c *Curve) expects(o Outcome) bool {
	e, first := &c.Experiment, o.Chunk.First
	return (first == c.live.Frames || first%e.chunkFrames() == 0) && o.Chunk == c.chunkAt(first) &&
		o.Counts.Frames == o.Chunk.Frames && o.Counts.possible(e.Code.K()) && o.DecodeSeconds >= 0
}

// finished applies the stopping rules. A point that an earlier MaxFrames cut off
// inside a chunk completes it, and so ends where an unbroken run would.
func (c *Curve) finished(p *Point) bool {
	e := &c.Experiment
	return e.Imported != nil || p.Frames >= e.MaxFrames ||
		p.FrameErrors >= e.MaxErrors && p.Frames%e.chunkFrames() == 0 ||
		e.MaxSeconds > 0 && p.Seconds >= e.MaxSeconds && p.Frames > 0
}

// advance moves to the first unfinished point. It goes through the sweep or
// search from its start, so the points are all the state that there is to save.
func (c *Curve) advance() {
	c.live, c.behind = nil, nil
	c.walk(func(value float64) *Point {
		at, found := slices.BinarySearchFunc(c.Points, value, func(p *Point, value float64) int { return cmp.Compare(p.Value, value) })
		if !found {
			c.Points = slices.Insert(c.Points, at, &Point{Value: value})
		}
		p := c.Points[at]
		if c.finished(p) {
			c.behind = append(c.behind, p)
			return p
		}
		c.live, c.issued, c.early = p, p.Frames, map[int64]Outcome{}
		return nil
	})
}
