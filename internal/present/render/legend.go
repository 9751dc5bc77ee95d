package render

import (
	"strings"
	"unicode"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A legend lies below the axes, where it hides nothing, in as many columns as fit.
type legend struct {
	traces        []*trace
	style         text.Style
	columnWidth   vg.Length
	columns, rows int
}

func newLegend(traces []*trace, style text.Style) legend {
	const gap, room = 14, width - 2*margin
	var widest vg.Length
	for _, t := range traces {
		widest = max(widest, style.Width(Printable(t.Name)))
	}
	if fits := room - sampleSize - gap; widest > fits {
		style.Font.Size, widest = style.Font.Size*fits/widest, fits
	}
	style.YAlign = text.YCenter
	l := legend{traces: traces, style: style, columnWidth: sampleSize + widest + gap}
	most := max(1, int(room/l.columnWidth))
	l.rows = (len(traces) + most - 1) / most
	l.columns = (len(traces) + l.rows - 1) / l.rows
	return l
}

func (l legend) height() vg.Length { return vg.Length(l.rows)*lineHeight + margin }

func (l legend) draw(c draw.Canvas) {
	left := (width-vg.Length(l.columns)*l.columnWidth)/2 + margin
	for i, t := range l.traces {
		x, y := left+vg.Length(i/l.rows)*l.columnWidth, l.height()-(vg.Length(i%l.rows)+0.5)*lineHeight
		c.StrokeLine2(t.line, x, y, x+sampleSize-4, y)
		c.DrawGlyphNoClip(t.mark, vg.Point{X: x + sampleSize/2 - 2, Y: y})
		c.FillText(l.style, vg.Point{X: x + sampleSize, Y: y}, Printable(t.Name))
	}
}

// Printable makes a user's text one line of bounded length that XML can hold.
func Printable(label string) string {
	const longest = 200
	runes := []rune(strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, label))
	if len(runes) > longest {
		runes = append(runes[:longest], '…')
	}
	return string(runes)
}
