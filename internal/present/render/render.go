// Package render draws a figure, at a size and in a style fit for a paper.
package render

import (
	"bytes"
	"errors"
	"fmt"
	"image/color"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/polarfec/polarfec/internal/files/wholefile"
	"github.com/polarfec/polarfec/internal/present/figure"
)

const (
	width      = 5.5 * vg.Inch
	axesHeight = 3.9 * vg.Inch
	margin     = vg.Length(6)
	fontSize   = vg.Length(10)
	lineHeight = 1.3 * fontSize
	sampleSize = vg.Length(26) // of a line in the legend
)

type canvas interface {
	vg.CanvasSizer
	io.WriterTo
}

var formats = map[string]func(w, h vg.Length) canvas{
	".svg": func(w, h vg.Length) canvas { return svgCanvas{vgsvg.New(w, h)} },
	".pdf": func(w, h vg.Length) canvas { return pdfCanvas{vgpdf.New(w, h)} },
	".png": func(w, h vg.Length) canvas {
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(w, h), vgimg.UseDPI(200))}
	},
}

// Save writes the figure as SVG, PNG or PDF, by the ending of the path.
func Save(f *figure.Figure, path string) error {
	newCanvas := formats[strings.ToLower(filepath.Ext(path))]
	if newCanvas == nil {
		return fmt.Errorf("the name of a figure must end in .svg, .png or .pdf, and %q does not", path)
	}
	axes, entries := newAxes(f)
	if len(entries) == 0 {
		return errors.New("there are no points to draw")
	}
	legend := newLegend(entries, axes.Legend.TextStyle)
	page := newCanvas(width, axesHeight+legend.height())
	all := draw.New(page)
	all.FillPolygon(color.White, []vg.Point{all.Min, {X: all.Max.X}, all.Max, {Y: all.Max.Y}})
	axes.Draw(draw.Crop(all, margin, -2*margin, legend.height()+margin, -margin))
	legend.draw(all)
	// On a logarithmic axis, plot would reserve room for this label above the figure.
	label := axes.Y.Label.TextStyle
	label.Rotation, label.YAlign = math.Pi/2, text.YTop
	all.FillText(label, vg.Point{X: margin, Y: legend.height() + axesHeight/2 + lineHeight}, f.YLabel)

	var file bytes.Buffer
	if _, err := page.WriteTo(&file); err != nil {
		return err
	}
	return wholefile.Write(path, file.Bytes())
}

// newAxes returns the plot, and the traces that the legend lists.
func newAxes(f *figure.Figure) (*plot.Plot, []*trace) {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = Printable(f.Title), f.XLabel, " "
	p.Title.Padding, p.X.Label.Padding, p.Y.Label.Padding = 0, margin/2, margin/2
	p.Legend.TextStyle.Font.Size = fontSize
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font.Size, axis.Tick.Label.Font.Size = fontSize+1, fontSize
		axis.Padding, axis.Tick.Length, axis.Tick.Marker = 0, 4, roundTicks{}
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 0xd8}, color.Gray{Y: 0xd8}
	grid.Vertical.Width, grid.Horizontal.Width = 0.4, 0.4
	p.Add(grid)

	var entries []*trace
	var measured, theories int
	for i, series := range f.Series {
		t := &trace{Series: series, figure: f}
		if series.Group != "" && !slices.ContainsFunc(f.Series[:i], func(s figure.Series) bool { return s.Group == series.Group }) {
			t.note = &p.Legend.TextStyle
		}
		switch at := slices.IndexFunc(entries, func(entry *trace) bool { return entry.Name == series.Name }); {
		case len(series.Points) == 0:
			continue
		case series.Group != "" && at >= 0:
			t.style = entries[at].style
		case series.Theory:
			t.style, entries = theoryStyle(theories), append(entries, t)
			theories++
		default:
			t.style, entries = measuredStyle(measured), append(entries, t)
			measured++
		}
		p.Add(t)
	}
	widen(&p.X)
	if f.Logarithmic {
		makeLogarithmic(&p.Y, f)
	} else {
		widen(&p.Y)
	}
	return p, entries
}
