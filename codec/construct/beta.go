package construct

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/polarfec/polarfec/internal/positions"
)

// Breakpoints returns, in increasing order, the values of beta above 1 at which
// two indices trade places in the [PW] order. The length is at most 1024.
func Breakpoints(length int) ([]float64, error) {
	if err := checkAnalysed(length, 1024); err != nil {
		return nil, err
	}
	var points []float64
	for j := range length {
		// Shared ones cancel, and a shared zero at the bottom only multiplies by beta.
		for i := range j {
			if i&j == 0 && (i|j)&1 == 1 {
				points = append(points, gap(Pair{i, j}).crossings()...)
			}
		}
	}
	slices.Sort(points)
	return slices.CompactFunc(points, func(a, b float64) bool { return math.Abs(a-b) < sameRoot }), nil
}

// BetaInterval returns the open interval of beta above 1 in which [PW] gives
// the order, or an error that names the first neighbours to rule out every
// beta. High is +Inf for the natural order. The length is at most 2^16.
func BetaInterval(order []int) (low, high float64, err error) {
	if err := positions.CheckOrder(order); err != nil {
		return 0, 0, err
	}
	if err := checkAnalysed(len(order), maxAnalysed); err != nil {
		return 0, 0, err
	}
	allowed, done := []interval{{1, math.Inf(1)}}, map[Pair]bool{}
	for at, j := range order[1:] {
		i := order[at]
		if pair := (Pair{i &^ j, j &^ i}); !done[pair] {
			done[pair] = true
			if allowed = gap(pair).positiveWithin(allowed); allowed == nil {
				return 0, 0, fmt.Errorf("no beta above 1 gives this order: none ranks %d below %d and keeps the order before them", i, j)
			}
		}
	}
	return allowed[0].low, allowed[0].high, nil
}

// sameRoot is far above the error of a root, and below the distance between two.
const sameRoot = 1e-12

type interval struct{ low, high float64 }

// A polynomial holds whole coefficients, lowest power first, and has no zero at the top.
type polynomial []float64

// gap returns the weight of the second index less that of the first, as a
// polynomial in beta. Factors beta-1, which keep its sign above 1, are divided out.
func gap(pair Pair) polynomial {
	p := make(polynomial, bits.Len(uint(pair[0]^pair[1])))
	for power := range p {
		p[power] = float64(pair[1]>>power&1 - pair[0]>>power&1)
	}
	for p.at(1) == 0 {
		for power := len(p) - 2; power > 0; power-- {
			p[power] += p[power+1]
		}
		p = p[1:]
	}
	return p
}

func (p polynomial) at(x float64) (value float64) {
	for _, c := range slices.Backward(p) {
		value = float64(value*x) + c
	}
	return value
}

// crossings returns where p changes sign between 1 and 2. A gap has no root from 2 up.
func (p polynomial) crossings() (roots []float64) {
	if len(p) < 2 {
		return nil
	}
	derivative := make(polynomial, len(p)-1)
	for power := range derivative {
		derivative[power] = float64(power+1) * p[power+1]
	}
	// Between its turning points p is monotonic, so bisection misses nothing.
	low := 1.0
	for _, high := range append(derivative.crossings(), 2) {
		if atLow := p.at(low); atLow*p.at(high) < 0 {
			roots = append(roots, p.bisect(low, high, atLow < 0))
		}
		low = high
	}
	return roots
}

func (p polynomial) bisect(low, high float64, rising bool) float64 {
	for {
		switch middle := (low + high) / 2; {
		case middle == low || middle == high:
			return middle
		case (p.at(middle) < 0) == rising:
			low = middle
		default:
			high = middle
		}
	}
}

// positiveWithin returns the parts of some intervals where p is positive.
func (p polynomial) positiveWithin(intervals []interval) (parts []interval) {
	ends := slices.Concat([]float64{1}, p.crossings(), []float64{math.Inf(1)})
	for _, within := range intervals {
		for i, end := range ends[1:] {
			low, high := max(within.low, ends[i]), min(within.high, end)
			if high-low > sameRoot && p.at((low+min(high, 3))/2) > 0 {
				parts = append(parts, interval{low, high})
			}
		}
	}
	return parts
}
