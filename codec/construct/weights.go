package construct

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/polarfec/polarfec/internal/option"
	"github.com/polarfec/polarfec/internal/positions"
	"github.com/polarfec/polarfec/internal/strictmath"
)

// A beta of 0 stands for the construction's default, which is one of these.
const (
	fourthRootOfTwo = 1.189207115002721
	roundedBeta     = 1.1892 // as the papers of EPW and IPW print it
)

// maxBase keeps every weight finite. From 2 up, PW is the natural order anyway.
const maxBase = 1000

// PW ranks by polarization weight, also called beta-expansion: the sum of
// beta^j over the one bits j of the index. The default beta is 2^(1/4).
func PW(length int, beta float64) (Ranking, error) {
	beta, err := checkBeta(length, beta, fourthRootOfTwo)
	if err != nil {
		return Ranking{}, err
	}
	return rank(expand(length, 1, beta)), nil
}

// HPW ranks by higher-order polarization weight, in which bit j counts
// beta^j + beta^(j/4)/4. The default beta is 2^(1/4).
func HPW(length int, beta float64) (Ranking, error) {
	beta, err := checkBeta(length, beta, fourthRootOfTwo)
	if err != nil {
		return Ranking{}, err
	}
	weights := expand(length, 1, beta)
	addWhere(weights, 0, 0.25, math.Sqrt(math.Sqrt(beta)))
	return rank(weights), nil
}

// EPW ranks by extended polarization weight, in which bit j counts
// beta^j + a·b^j, plus d·e^j if bit c of the index is set, plus g·h^j if bit f
// is. The constants are a to h in that order, or nil for the published ones.
// The default beta is 1.1892.
func EPW(length int, beta float64, constants []float64) (Ranking, error) {
	beta, err := checkBeta(length, beta, roundedBeta)
	if err != nil {
		return Ranking{}, err
	}
	if len(constants) == 0 {
		constants = []float64{0.2210, 0.9889, 8, -0.0371, 0.5759, 7, -0.0470, 0.4433}
	}
	if len(constants) != 8 {
		return Ranking{}, option.Errorf("%s needs the 8 values a to h, not %d", option.Name("epw_constants"), len(constants))
	}
	for i, value := range constants {
		letter := 'a' + rune(i)
		if !(math.Abs(value) <= maxBase) {
			return Ranking{}, option.Errorf("%s: %c = %v is outside -%d to %d", option.Name("epw_constants"), letter, value, maxBase, maxBase)
		}
		if (letter == 'c' || letter == 'f') && (value != math.Trunc(value) || value < 0 || value > 19) {
			return Ranking{}, option.Errorf("%s: %c = %v must be the number of a bit, from 0 to 19", option.Name("epw_constants"), letter, value)
		}
	}
	weights := expand(length, 1, beta)
	addWhere(weights, 0, constants[0], constants[1])
	addWhere(weights, 1<<int(constants[2]), constants[3], constants[4])
	addWhere(weights, 1<<int(constants[5]), constants[6], constants[7])
	return rank(weights), nil
}

// IPW ranks by improved polarization weight, which favours heavy rows the more
// the higher the rate. k counts the information positions, CRC included. An
// nMax of 0 stands for the length. The default beta is 1.1892.
func IPW(length int, beta float64, k, nMax int) (Ranking, error) {
	beta, err := checkBeta(length, beta, roundedBeta)
	if nMax == 0 {
		nMax = length
	}
	switch {
	case err != nil:
		return Ranking{}, err
	case k < 1 || k > length:
		return Ranking{}, fmt.Errorf("ipw depends on k, which must be from 1 to %d, not %d", length, k)
	case nMax < length || nMax > maxIPWRatio*length:
		return Ranking{}, option.Errorf("%s = %d must be from the mother length, %d, to %d times that", option.Name("n_max"), nMax, length, maxIPWRatio)
	}
	n := float64(length)
	rate := float64(k) / n
	nu := 8 * rate * rate * float64(nMax) / n
	factors := make([]float64, positions.Stages(length)+1)
	for ones := range factors {
		factors[ones] = strictmath.Exp(float64(nu * float64(int(1)<<ones) / n * lnGoldenRatio))
	}
	weights := expand(length, 1, beta)
	for i := range weights {
		weights[i] *= factors[bits.OnesCount(uint(i))]
	}
	return rank(weights), nil
}

const (
	lnGoldenRatio = 0.48121182505960344750
	maxIPWRatio   = 128 // above it the factor of the heaviest row overflows
)

// ReedMuller ranks by the weight of each index's row of the transform.
func ReedMuller(length int) (Ranking, error) {
	if err := checkLength(length); err != nil {
		return Ranking{}, err
	}
	weights := make([]float64, length)
	for i := range weights {
		weights[i] = float64(rowWeight(i))
	}
	return rank(weights), nil
}

func rowWeight(index int) int { return 1 << bits.OnesCount(uint(index)) }

func checkBeta(length int, beta, fallback float64) (float64, error) {
	if beta == 0 {
		beta = fallback
	}
	if !(beta > 0 && beta <= maxBase) {
		return 0, fmt.Errorf("beta must be above 0 and at most %d, not %v", maxBase, beta)
	}
	return beta, checkLength(length)
}

// expand returns for each index the sum of factor·base^j over its one bits j.
func expand(length int, factor, base float64) []float64 {
	sums := make([]float64, length)
	for half := 1; half < length; half *= 2 {
		for i, sum := range sums[:half] {
			sums[half+i] = sum + factor
		}
		factor = float64(factor * base)
	}
	return sums
}

// addWhere adds an expansion to the weights of the indices that have all bits of mask.
func addWhere(weights []float64, mask int, factor, base float64) {
	for i, term := range expand(len(weights), factor, base) {
		if i&mask == mask {
			weights[i] += term
		}
	}
}
