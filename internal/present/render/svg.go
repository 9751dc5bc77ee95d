package render

import (
	"io"
	"strings"

	"gonum.org/v1/plot/vg/vgsvg"
)

// An svgCanvas also names fonts with the widths of Liberation Serif, for which
// the text is laid out. A viewer that lacks it might pick a wider one.
type svgCanvas struct{ *vgsvg.Canvas }

func (c svgCanvas) WriteTo(w io.Writer) (int64, error) {
	const font = `style="font-family:Liberation Serif`
	var svg strings.Builder
	if _, err := c.Canvas.WriteTo(&svg); err != nil {
		return 0, err
	}
	return strings.NewReader(strings.ReplaceAll(svg.String(), font, font+",Times New Roman,Times,serif")).WriteTo(w)
}
