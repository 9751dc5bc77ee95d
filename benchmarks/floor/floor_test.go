package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/nr"
	"github.com/polarfec/polarfec/internal/statistical"
)

func named(name string) receiver {
	var s survey
	check(s.chooseReceivers(name))
	return s.receivers[0]
}

func ofDeviation(deviation float64) float64 { return -10 * math.Log10(2*deviation*deviation) }

// ofFlips returns the Es/N0 at which a hard decision is wrong with that probability.
func ofFlips(probability float64) float64 {
	return ofDeviation(-1 / distuv.UnitNormal.Quantile(probability))
}

func build(n, k int, construction string) *codec.Code {
	return must(codec.New(codec.Config{N: n, K: k, CRC: "crc24c", Construction: construction}))
}

// On these links the paths pay more in one leaf than 12 bits can hold, and SC loses next to nothing.
func TestListsHaveNoFloor(t *testing.T) {
	statistical.Test(t)
	for _, c := range []struct {
		code   *codec.Code
		input  string
		snr    float64
		frames int
	}{
		{build(4096, 1024, "pw"), "hard", ofFlips(0.08), 200},
		{build(32768, 16384, "pw"), "hard", ofFlips(0.04), 50},
		{must(nr.UCI(256, 1024)), "hard", ofFlips(0.1), 10000},
		{build(4096, 1024, "ga"), "2-bit", ofDeviation(1.06), 100},
		{build(8192, 4096, "ga"), "saturated", 1, 100},
		{build(1<<18, 1<<16, "ga"), "gaussian", -5.5, 20},
		{build(1<<20, 1<<18, "ga"), "hard", -3.5, 3},
	} {
		for _, size := range []int{8, 32} {
			got := link{c.code, named(c.input)}.compare(size, c.snr, 0, c.frames)
			if got.fixedOnly > 0 {
				t.Errorf("%v, %s, list %d:\n%s\n%v", c.code, c.input, size, comparisonHeading, got)
			}
		}
	}
}

// Faded LLRs keep their sign, so they count as ±1. They drown the others unless those are far larger.
func TestADeepFadeAtALowRate(t *testing.T) {
	statistical.Test(t)
	got := link{build(2048, 40, "ga"), named("deep-fade")}.compare(8, -6, 0.03, 1500)
	if got.fixed == 0 || got.fixedOnly > got.floatOnly {
		t.Errorf("\n%s\n%v", comparisonHeading, got)
	}
}

// The strong LLRs straddle a power of two here, so they set the scale. The weak ones must not all become ±1.
func TestTwoSNRs(t *testing.T) {
	statistical.Test(t)
	scaled := receiver{receive: func(random *rand.Rand, sent, deviation, rate float64) float64 {
		return 0.52 * twoSNRs(random, sent, deviation, rate)
	}}
	for _, got := range []comparison{
		link{build(1024, 504, "pw"), scaled}.compare(8, ofDeviation(2), 0.03, 2000),
		link{build(32768, 16384, "ga"), named("two-snrs")}.compare(2, -10, 0.03, 32),
	} {
		if got.fixed == 0 || got.worse() {
			t.Errorf("\n%s\n%v", comparisonHeading, got)
		}
	}
}

func TestASmallSurvey(t *testing.T) {
	statistical.Test(t)
	s := survey{
		lengths: []int{2048}, rates: []int{1, 16, 30}, listSizes: []int{3, 32},
		receivers: receivers, construction: "ga", margin: 0.03, work: 1 << 20,
	}
	var table strings.Builder
	if worse, err := s.run(&table); worse > 0 || err != nil {
		t.Error(err, "\n", &table)
	}
	if row := fmt.Sprintf("%8d %7d %-10s %4d", 2048, 1920, "impulses", 32); !strings.Contains(table.String(), row) {
		t.Errorf("the table has no row %q", row)
	}
}
