// Package strictmath has elementary functions that give the same bits on every
// machine, so that a transmitter and a receiver construct the same code.
//
// Package math does not: it has assembly for some architectures, and the
// compiler fuses a multiplication with an addition on others. The four basic
// operations and math.Sqrt are exact to the last bit everywhere, and an explicit
// float64(...) around a product forbids fusing. Callers must write products so too.
package strictmath

import "math"

// ln2 in two parts, of which the first has an exact product with any exponent.
const (
	ln2High = 0x1.62e42fee00000p-1
	ln2Low  = math.Ln2 - ln2High
)

// Exp returns e^x, to a few units in the last place.
func Exp(x float64) float64 {
	switch {
	case x > 710:
		return math.Inf(1)
	case x < -746:
		return 0
	case math.IsNaN(x):
		return x
	}
	k := math.Round(x * math.Log2E)
	r := x - float64(k*ln2High) - float64(k*ln2Low)
	return math.Ldexp(1+float64(r*horner(r, expSeries[:])), int(k))
}

// Expm1 returns e^x - 1, and keeps its precision near 0.
func Expm1(x float64) float64 {
	if math.Abs(x) < math.Ln2/2 {
		return float64(x * horner(x, expSeries[:]))
	}
	return Exp(x) - 1
}

// Log returns the natural logarithm, to a few units in the last place.
func Log(x float64) float64 {
	switch {
	case x == 0:
		return math.Inf(-1)
	case !(x > 0):
		return math.NaN()
	case x > math.MaxFloat64:
		return x
	}
	fraction, exponent := math.Frexp(x)
	if fraction < math.Sqrt2/2 {
		fraction, exponent = fraction+fraction, exponent-1
	}
	k, s := float64(exponent), (fraction-1)/(fraction+1)
	return float64(k*ln2High) + (float64((s+s)*horner(float64(s*s), atanhSeries[:])) + float64(k*ln2Low))
}

// LogAddExp returns ln(e^a + e^b) without overflow. Either may be infinite.
func LogAddExp(a, b float64) float64 {
	if a == b {
		return a + math.Ln2
	}
	return max(a, b) + Log(1+Exp(-math.Abs(a-b)))
}

// Erfc returns the complementary error function of x >= 0, to about 12 digits.
func Erfc(x float64) float64 {
	square := float64(x * x)
	gaussian := Exp(-square) / math.SqrtPi
	switch {
	case gaussian == 0:
		return 0
	case x < 2:
		// A series for erf whose terms are all positive.
		sum := 0.0
		for term, odd := x+x, 3.0; sum+term > sum; odd += 2 {
			sum, term = sum+term, term*(square+square)/odd
		}
		return 1 - float64(gaussian*sum)
	}
	// Laplace's continued fraction, which converges faster as x grows.
	tail := x
	for i := 8 + int(200/square); i > 0; i-- {
		tail = x + float64(i)/(tail+tail)
	}
	return gaussian / tail
}

// FromDecibels returns 10^(db/10).
func FromDecibels(db float64) float64 { return Exp(float64(db * (math.Ln10 / 10))) }

// Taylor series, highest power first: (e^x - 1)/x in x, and atanh(x)/x in x².
var (
	expSeries = [...]float64{
		1. / 6227020800, 1. / 479001600, 1. / 39916800, 1. / 3628800, 1. / 362880, 1. / 40320,
		1. / 5040, 1. / 720, 1. / 120, 1. / 24, 1. / 6, 1. / 2, 1,
	}
	atanhSeries = [...]float64{1. / 21, 1. / 19, 1. / 17, 1. / 15, 1. / 13, 1. / 11, 1. / 9, 1. / 7, 1. / 5, 1. / 3, 1}
)

func horner(x float64, coefficients []float64) float64 {
	sum := coefficients[0]
	for _, c := range coefficients[1:] {
		sum = float64(sum*x) + c
	}
	return sum
}
