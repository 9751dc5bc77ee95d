package render

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/polarfec/polarfec/internal/present/figure"
)

// The marks and dashes tell lines apart in grey, and no two of the first 42 lines look alike.
var (
	marks  = []draw.GlyphDrawer{draw.RingGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.CrossGlyph{}, draw.CircleGlyph{}, draw.PlusGlyph{}}
	dashes = [][]vg.Length{nil, {5, 2}, {1.5, 1.5}, {6, 2, 1.5, 2}}
)

type style struct {
	line draw.LineStyle
	mark draw.GlyphStyle
}

func theoryStyle(number int) style {
	return style{line: draw.LineStyle{Color: color.Gray{Y: 0x50}, Width: 0.7, Dashes: dashes[1+number%(len(dashes)-1)]}}
}

func measuredStyle(number int) style {
	ink := figure.Colors[number%len(figure.Colors)]
	return style{
		draw.LineStyle{Color: ink, Width: 1, Dashes: dashes[number/len(figure.Colors)%len(dashes)]},
		draw.GlyphStyle{Color: ink, Radius: 2.4, Shape: marks[number%len(marks)]},
	}
}

// A trace is a series as it is drawn.
type trace struct {
	figure.Series
	style
	figure *figure.Figure
	note   *text.Style // for its group, if this trace shows it
}

func (t *trace) DataRange() (left, right, bottom, top float64) {
	left, right = t.Points[0].X, t.Points[len(t.Points)-1].X
	bottom, top = t.figure.Span(t.Series)
	if t.note != nil {
		top += (top - bottom) / 8 // room for the note
	}
	return left, right, bottom, top
}

func (t *trace) Plot(c draw.Canvas, axes *plot.Plot) {
	x, y := axes.Transforms(&c)
	bar := draw.LineStyle{Color: t.line.Color, Width: 0.6}
	var line []vg.Point
	for _, p := range t.Points {
		at := func(dx, dy vg.Length, value float64) vg.Point {
			return vg.Point{X: x(p.X) + dx, Y: y(max(value, axes.Y.Min)) + dy}
		}
		switch {
		case t.Theory:
			line = append(line, vg.Point{X: x(p.X), Y: y(max(p.Value, 1e-300))})
			continue
		case t.figure.Logarithmic && p.Value == 0:
			tip := at(0, -9, p.High)
			c.StrokeLines(bar, []vg.Point{at(-3, 0, p.High), at(3, 0, p.High)}, []vg.Point{at(0, 0, p.High), tip},
				[]vg.Point{at(-2.5, -5, p.High), tip, at(2.5, -5, p.High)})
			continue
		case y(p.High)-at(0, 0, p.Low).Y > 2*t.mark.Radius: // a shorter one would only blur the mark
			c.StrokeLines(bar, []vg.Point{at(-2, 0, p.High), at(2, 0, p.High), at(0, 0, p.High), at(0, 0, p.Low), at(-2, 0, p.Low), at(2, 0, p.Low)})
		}
		line = append(line, at(0, 0, p.Value))
		c.DrawGlyphNoClip(t.mark, line[len(line)-1])
	}
	c.StrokeLines(t.line, c.ClipLinesY(line)...)
	if t.note != nil && len(line) > 0 {
		t.drawNote(c, line[len(line)-1])
	}
}

// drawNote writes the group above the end of a line.
func (t *trace) drawNote(c draw.Canvas, end vg.Point) {
	note, at := *t.note, end.Add(vg.Point{Y: 2 * margin})
	note.Font.Size, note.XAlign, note.YAlign = fontSize-1, text.XCenter, text.YBottom
	at.X = min(at.X, c.Max.X-note.Width(t.Group)/2)
	c.FillText(note, at, t.Group)
}
