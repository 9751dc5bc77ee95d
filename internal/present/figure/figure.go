// Package figure works out what a figure of simulated curves shows. Package
// render draws that for the command, and matplotlib does for Python.
package figure

import (
	"image/color"
	"math"

	"github.com/polarfec/polarfec/sim"
)

// Colors are Okabe and Ito's, which suit colour-blind readers.
var Colors = []color.RGBA{{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255}, {0, 0, 0, 255}}

// A Figure is a pair of axes with a legend below them.
type Figure struct {
	Title, XLabel, YLabel string
	Logarithmic           bool // the y axis
	Series                []Series
}

// A Series is one line, in increasing order of x.
type Series struct {
	Name string
	// Group tells apart several sets of lines with the same names. Those of one
	// name share a style and a place in the legend, and the first line of each
	// group has the group written at its end.
	Group  string
	Points []Point
	Theory bool // drawn thin and dashed, without marks
}

// A Point is an estimate with its interval. On a logarithmic axis, one whose
// value is 0 is drawn as an arrow down from its upper bound.
type Point struct {
	X float64
	sim.Estimate
}

// Span returns the heights that the figure must show of a series. Measured points
// set the axes, and theory is cut off by them.
func (f *Figure) Span(series Series) (bottom, top float64) {
	bottom, top = math.Inf(1), math.Inf(-1)
	for _, p := range series.Points {
		switch {
		case series.Theory:
			continue
		case !f.Logarithmic:
			bottom = min(bottom, p.Low)
		case p.Value == 0:
			bottom = min(bottom, p.High/2)
		default: // the interval of a single error is too long to show whole
			bottom = min(bottom, max(p.Low, p.Value/3))
		}
		top = max(top, p.High)
	}
	return bottom, top
}

// Decades returns the powers of ten between which a logarithmic axis runs.
func (f *Figure) Decades() (bottom, top int) {
	lowest, highest := math.Inf(1), math.Inf(-1)
	for _, series := range f.Series {
		low, high := f.Span(series)
		lowest, highest = min(lowest, low), max(highest, high)
	}
	if lowest > highest {
		return -1, 0
	}
	top = int(math.Ceil(math.Log10(highest)))
	return min(int(math.Floor(math.Log10(lowest))), top-1), top
}
