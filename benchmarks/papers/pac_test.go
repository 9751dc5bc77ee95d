package main

import (
	"math"
	"testing"

	"github.com/polarfec/polarfec/internal/statistical"
)

// A code that is 0.05 dB worse than its figure must not be seen to lose more than the figure's frames.
func TestKnownPACCodesReachTheirFigures(t *testing.T) {
	statistical.Test(t)
	var trials []trial
	for _, c := range knownCodes[:3] {
		trials = append(trials, c.at(int64(400/math.Sqrt(float64(c.listSize)/8)), 1e6, c.ebn0+0.05))
	}
	curves, err := newLab(t, thin).measure("known", trials)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range curves {
		if fer := c.Points[0].FER(); fer.Value > 1e-3 || fer.Value < 5e-4 {
			t.Errorf("%s loses %+v", c.Experiment.Name(), fer)
		}
	}
}
