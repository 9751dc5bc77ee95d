package render

import (
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// A pdfCanvas draws text that is not ASCII as outlines, because vgpdf would
// read its UTF-8 as Windows-1252.
type pdfCanvas struct{ *vgpdf.Canvas }

func (c pdfCanvas) FillString(face font.Face, at vg.Point, label string) {
	if !strings.ContainsFunc(label, func(r rune) bool { return r > unicode.MaxASCII }) {
		c.Canvas.FillString(face, at, label)
		return
	}
	const em = 1 << 16 // the size at which outlines are loaded
	for _, letter := range label {
		glyph, _ := face.Face.GlyphIndex(nil, letter) // a missing letter is drawn as a box
		segments, _ := face.Face.LoadGlyph(nil, glyph, em, nil)
		point := func(p fixed.Point26_6) vg.Point {
			return at.Add(vg.Point{X: vg.Length(p.X), Y: -vg.Length(p.Y)}.Scale(face.Font.Size / em))
		}
		var path vg.Path
		var pen vg.Point
		for _, s := range segments {
			a, b := point(s.Args[0]), point(s.Args[1])
			switch s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(a)
			case sfnt.SegmentOpLineTo:
				path.Line(a)
			default: // TrueType has only quadratic curves, and PDF only cubic ones
				path.CubeTo(pen.Add(a.Scale(2)).Scale(1.0/3), b.Add(a.Scale(2)).Scale(1.0/3), b)
				a = b
			}
			pen = a
		}
		if len(path) > 0 {
			c.Fill(path)
		}
		at.X += face.Width(string(letter))
	}
}
