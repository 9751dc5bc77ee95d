package sim

import (
	"fmt"
	"strings"

	"github.com/polarfec/polarfec/codec"
)

// countingRevision says how frames are drawn and decoded. It goes up whenever a
// seed gives other counts than before, and a test holds it to that.
const countingRevision = 3

// A counter is what made a curve's counts. An imported curve has none.
type counter struct {
	Revision int `json:"counting_revision,omitempty"`
	// Release is the one that began the curve. It is for people, who do not know revisions.
	Release string `json:"counted_by,omitempty"`
}

var thisCounter = counter{countingRevision, codec.Version}

// Outdated reports whether the counts are from a release that drew or decoded frames
// otherwise than this one. Such a curve can be shown and saved, but not run.
func (c *Curve) Outdated() bool {
	return c.Experiment.Imported == nil && c.counter.Revision != countingRevision
}

// Name returns the name of the experiment, with the release that counted if the curve is outdated.
func (c *Curve) Name() string {
	name := c.Experiment.Name()
	if !c.Outdated() {
		return name
	}
	ending := ", counted by " + c.counter.Release
	return strings.TrimSuffix(name, ending) + ending // a name may have been saved as a label
}

// checkRevision keeps new counts from being added to outdated ones.
func (c *Curve) checkRevision() error {
	if c.Outdated() {
		return fmt.Errorf("polarfec %.40s counted this curve, and this release counts otherwise: start a new curve of its experiment", c.counter.Release)
	}
	return nil
}
