package portable

import (
	"math"
	"testing"
)

func TestCorrectionIsAccurate(t *testing.T) {
	for x := 0.0; x < 40; x += 1.0 / 1024 {
		if got, want := correction(x), math.Log1p(math.Exp(-x)); math.Abs(got-want) > 3e-16 {
			t.Fatalf("correction(%v) = %v, want %v", x, got, want)
		}
	}
}

func TestBoxPlusIsTheTanhRule(t *testing.T) {
	for low := 1e-12; low < 5; low *= 1.1 {
		for high := low; high < 100; high *= 1.1 {
			got, want := boxPlus(low, high), 2*math.Atanh(math.Tanh(low/2)*math.Tanh(high/2))
			if math.Abs(got-want) > 1e-11*want {
				t.Fatalf("boxPlus(%v, %v) = %v, want %v", low, high, got, want)
			}
		}
	}
}
