package render

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"github.com/polarfec/polarfec/internal/present/figure"
)

// widen leaves a little room at both ends of a linear axis.
func widen(axis *plot.Axis) {
	room := (axis.Max - axis.Min) / 30
	if room < 1e-9 {
		room = max(math.Abs(axis.Max)/4, 0.1)
	}
	axis.Min, axis.Max = axis.Min-room, axis.Max+room
}

// roundTicks marks five to ten multiples of 1, 2 or 5 times a power of ten.
type roundTicks struct{}

func (roundTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	power := math.Floor(math.Log10((high - low) / 10))
	step := math.Pow(10, power)
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > 10 {
			step *= factor
		}
	}
	decimals := max(0, int(-math.Floor(math.Log10(step)+1e-9)))
	for i := math.Ceil(low / step); i*step <= high; i++ {
		ticks = append(ticks, plot.Tick{Value: i * step, Label: strconv.FormatFloat(i*step+0, 'f', decimals, 64)})
	}
	return ticks
}

// makeLogarithmic extends an axis to whole decades and labels them.
func makeLogarithmic(axis *plot.Axis, f *figure.Figure) {
	bottom, top := f.Decades()
	axis.Min, axis.Max, axis.Scale = math.Pow10(bottom), math.Pow10(top), plot.LogScale{}
	var ticks plot.ConstantTicks
	for power := bottom; power <= top; power++ {
		ticks = append(ticks, plot.Tick{Value: math.Pow10(power), Label: fmt.Sprintf("10^%d", power)})
		for factor := 2.0; factor < 10 && power < top; factor++ {
			ticks = append(ticks, plot.Tick{Value: factor * math.Pow10(power)})
		}
	}
	axis.Tick.Marker = ticks
	axis.Tick.Label.Handler = exponents{axis.Tick.Label.Handler}
}

// exponents draws "10^-3" with the power raised.
type exponents struct{ text.Handler }

func (e exponents) Box(label string, face font.Font) (width, height, depth vg.Length) {
	return e.Handler.Box(strings.Replace(label, "^", "", 1), face)
}

func (e exponents) Draw(c vg.Canvas, label string, style text.Style, at vg.Point) {
	base, power, _ := strings.Cut(label, "^")
	style.Handler, style.XAlign = e.Handler, text.XRight
	small := style
	small.Font.Size, small.XAlign = 0.72*style.Font.Size, text.XLeft
	at.X -= small.Width("–" + strings.TrimPrefix(power, "-"))
	e.Handler.Draw(c, base, style, at)
	e.Handler.Draw(c, strings.Replace(power, "-", "–", 1), small, at.Add(vg.Point{Y: 0.3 * style.Font.Size}))
}
