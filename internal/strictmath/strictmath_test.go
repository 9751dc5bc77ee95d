package strictmath

import (
	"math"
	"testing"
)

func TestFunctionsAgreeWithPackageMath(t *testing.T) {
	for _, c := range []struct {
		name       string
		ours, real func(float64) float64
		low, high  float64
		tolerance  float64
	}{
		{"Exp", Exp, math.Exp, -700, 700, 1e-15},
		{"Expm1", Expm1, math.Expm1, -2, 2, 1e-15},
		{"Expm1 near 0", Expm1, math.Expm1, -1e-12, 1e-12, 1e-15},
		{"Log", Log, math.Log, 1e-3, 4, 1e-15},
		{"Log of large values", Log, math.Log, 4, 1e300, 1e-15},
		{"Erfc", Erfc, math.Erfc, 0, 26, 1e-11},
		{"FromDecibels", FromDecibels, func(db float64) float64 { return math.Pow(10, db/10) }, -300, 300, 1e-13},
	} {
		const steps = 20011
		for i := range steps {
			x := c.low + (c.high-c.low)/steps*float64(i)
			if got, want := c.ours(x), c.real(x); !(math.Abs(got-want) <= c.tolerance*math.Abs(want)) {
				t.Fatalf("%s(%v) = %v, want %v", c.name, x, got, want)
			}
		}
	}
}

func TestEdges(t *testing.T) {
	inf := math.Inf(1)
	for i, c := range [][2]float64{
		{Exp(inf), inf}, {Exp(-inf), 0}, {Exp(0), 1}, {Exp(709.9), inf}, {Exp(-745), 5e-324}, {Expm1(-inf), -1},
		{Log(0), -inf}, {Log(inf), inf}, {Log(1), 0}, {Log(5e-324), -1074 * math.Ln2},
		{LogAddExp(-inf, -inf), -inf}, {LogAddExp(-inf, 3), 3}, {LogAddExp(inf, 3), inf}, {LogAddExp(1e6, 0), 1e6},
		{Erfc(0), 1}, {Erfc(inf), 0},
	} {
		if c[0] != c[1] {
			t.Errorf("case %d: got %v, want %v", i, c[0], c[1])
		}
	}
	if !math.IsNaN(Log(-1)) || !math.IsNaN(Exp(math.NaN())) {
		t.Error("NaN is lost")
	}
}
