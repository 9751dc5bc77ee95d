package portable

import "math"

// negligible is where exp(-x) falls below the rounding of 1.
const negligible = 37

// boxPlus returns 2 atanh(tanh(low/2) tanh(high/2)) for 0 <= low <= high,
// in forms that neither overflow nor cancel.
func boxPlus(low, high float64) float64 {
	if low < 1.0/64 {
		a, b := math.Expm1(-low), math.Expm1(-high)
		return math.Log1p(a * b / (2 + a + b))
	}
	return low + (correction(high+low) - correction(high-low))
}

// correction returns ln(1 + exp(-x)) for x >= 0, to within 2e-16. A table is
// several times as fast as the two functions, which were most of a frame's time.
func correction(x float64) float64 {
	if x >= negligible {
		return 0
	}
	piece := int(x * piecesPerUnit)
	c, h := &correctionSeries[piece], x-(float64(piece)+0.5)/piecesPerUnit
	h2 := h * h
	return c[0] + (h*c[1] + h2*(c[2]+h*c[3]+h2*(c[4]+h*c[5]+h2*(c[6]+h*c[7]))))
}

const piecesPerUnit = 16

// correctionSeries holds the Taylor series of correction about the middle of each piece.
var correctionSeries [negligible * piecesPerUnit][8]float64

func init() {
	for piece := range correctionSeries {
		c, e := &correctionSeries[piece], math.Exp(-(float64(piece)+0.5)/piecesPerUnit)
		// The derivative is -s, for s = 1/(1 + exp(x)), whose own is s² - s.
		s := [len(c)]float64{e / (1 + e)}
		c[0] = math.Log1p(e)
		for k := range len(c) - 1 {
			square := 0.0
			for i := range k + 1 {
				square += s[i] * s[k-i]
			}
			c[k+1], s[k+1] = -s[k]/float64(k+1), (square-s[k])/float64(k+1)
		}
	}
}
