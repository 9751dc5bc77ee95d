package codec

import (
	"errors"
	"math"
)

// CheckLLRs returns an error if some input is unlikely to be signed LLRs, as bits, probabilities and
// unsigned bytes are not. A decoder would turn those into the all-zero codeword, whose CRC usually passes.
//
// Decoding never calls it, so call it once on the first few frames. It looks for values of which none is
// negative, and which are unlike Gaussian ones. It knows no code, so an all-zero codeword with erasures or fades can fail too.
func CheckLLRs[T LLR](llrs []T) error {
	var finite []float64 // a certain bit says nothing of the spread
	greatest, onlyBits := 0.0, true
	for _, llr := range llrs {
		value := float64(llr)
		if !(value >= 0) {
			return nil
		}
		if value < math.MaxFloat32 {
			finite = append(finite, value)
			greatest, onlyBits = max(greatest, value), onlyBits && (value == 0 || value == 1)
		}
	}
	mean, variance, kurtosis := moments(finite)
	const usualSpread = 0.6 // of the mean; beyond it, one Gaussian value in twenty is negative
	tooWide := variance > usualSpread*usualSpread*mean*mean
	// The kurtosis of one Gaussian is 3, give or take the root of 24 over the count. That of two far apart is 1.
	inTwoHeaps := variance > 1e-6*mean*mean && kurtosis < min(2.4, 3-3.5*math.Sqrt(24/float64(len(finite))))
	switch {
	case onlyBits && variance > 0:
		return errors.New("every LLR is 0 or 1: if they are bits, give 1 - 2x for each bit x")
	case !tooWide && !inTwoHeaps:
		return nil
	case greatest <= 1:
		return errors.New("every LLR is from 0 to 1: if they are probabilities p of a 1, give ln((1 - p)/p)")
	}
	return errors.New("no LLR is negative, so they decode as the all-zero codeword: if they are unsigned, offset or in two's complement, give them their signs")
}

// moments gives NaN for what the values leave undefined.
func moments(values []float64) (mean, variance, kurtosis float64) {
	count := float64(len(values))
	for _, value := range values {
		mean += value
	}
	mean /= count
	for _, value := range values {
		square := (value - mean) * (value - mean)
		variance += square / count
		kurtosis += square * square / count
	}
	return mean, variance, kurtosis / (variance * variance)
}
