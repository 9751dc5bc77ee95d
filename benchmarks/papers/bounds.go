package main

import "math"

// Two bounds of Polyanskiy, Poor and Verdú, "Channel coding rate in the finite blocklength regime",
// for BPSK on AWGN, as approximated by Font-Segura and others, "Saddlepoint approximations of lower
// and upper bounds to the error probability in channel coding". Logarithms are natural.
type bounds struct{ n, k, ebn0 float64 }

// A tilt is Gallager's exponent at a parameter ρ, and three means under the tilted channel.
type tilt struct{ exponent, information, variance, curvature float64 }

func (b bounds) rate() float64 { return b.k * math.Ln2 / b.n }

func (b bounds) tilted(rho float64) (t tilt) {
	const step = 0.05
	snr, total := 2*b.k/b.n*math.Pow(10, b.ebn0/10), 0.0
	for z := -12.0; z <= 12; z += step {
		llr := 2*snr + 2*math.Sqrt(snr)*z
		scaled := llr / (1 + rho)
		information := math.Ln2 - math.Log1p(math.Exp(-scaled))
		weight := step * math.Exp(-z*z/2-rho*information) / math.Sqrt(2*math.Pi)
		total += weight
		t.information += weight * information
		t.variance += weight * information * information
		t.curvature += weight * math.Pow(llr/(2*math.Cosh(scaled/2)), 2)
	}
	mean := t.information / total
	return tilt{-math.Log(total), mean, t.variance/total - mean*mean, t.curvature / total}
}

// saddlepoint returns the ρ at which the tilted information equals the rate.
func (b bounds) saddlepoint() float64 {
	low, high := -0.9, 10.0
	for high-low > 1e-7 {
		if middle := (low + high) / 2; b.tilted(middle).information > b.rate() {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

func scaledTail(t float64) float64 {
	return math.Copysign(math.Exp(t*t/2)*math.Erfc(math.Abs(t)/math.Sqrt2)/2, t)
}

// randomCoding returns a frame error rate that some code reaches with an ideal decoder.
func (b bounds) randomCoding() float64 {
	term := func(rho float64) float64 {
		t := b.tilted(rho)
		return math.Pow((1+rho)/math.Sqrt(2*math.Pi*b.n*t.curvature), rho) / math.Sqrt(1+rho) * math.Exp(-b.n*(t.exponent-rho*b.rate()))
	}
	rho := b.saddlepoint()
	spread := math.Sqrt(b.n * b.tilted(rho).variance)
	bound := term(rho) * (scaledTail(rho*spread) + scaledTail((1-rho)*spread))
	switch {
	case rho < 0:
		return bound + 1
	case rho > 1:
		return bound + term(1)
	}
	return bound
}

// metaConverse returns a frame error rate that no code can beat.
func (b bounds) metaConverse() (bound float64) {
	start := max(0, b.saddlepoint())
	for rho := start; rho < start+1.5; rho += 0.005 {
		t := b.tilted(rho)
		spread := math.Sqrt(b.n * t.variance)
		bracket := scaledTail(spread) + scaledTail(rho*spread) - math.Exp(-b.n*(b.rate()-t.information))
		bound = max(bound, math.Exp(-b.n*(t.exponent-rho*t.information))*bracket)
	}
	return bound
}
