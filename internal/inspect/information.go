package inspect

import "math"

// information returns how many bits a codeword tells of some values, whose deviation is 1: their
// number times the mutual information between a value's level and its bit, less what chance gives.
func information(values []float32, word []byte) float64 {
	const levels, perDeviation = 8, 2
	const byChance = 0.5 / math.Ln2 // for each level that occurs, beyond two
	var counts [levels][2]int
	for i, value := range values {
		level := int(value*perDeviation + levels/2)
		counts[max(0, min(levels-1, level))][word[i]&1]++
	}
	var bits float64
	var total [2]int
	for _, count := range counts {
		if count != [2]int{} {
			bits -= entropy(count) + byChance
			total[0], total[1] = total[0]+count[0], total[1]+count[1]
		}
	}
	return bits + entropy(total) + 2*byChance
}

// regularity returns how many bits of a codeword follow from those some way before them. Fades, bursts
// of erasures and the unequal bits of a symbol leave such patterns, and the simplest codewords match them.
func regularity(word []byte, motherLength int) (bits float64) {
	const longestLag, sample = 1 << 11, 1 << 12
	lags := min(len(word)/2, motherLength/2, longestLag)
	chance := math.Log2(float64(lags)) + 2 // which the best of so many lags seldom finds in a random word
	for lag := 1; lag <= lags; lag++ {
		var changes [2]int
		pairs := min(len(word)-lag, sample)
		for i, bit := range word[lag:][:pairs] {
			changes[(bit^word[i])&1]++
		}
		bits = max(bits, (float64(pairs)-entropy(changes)-chance)*float64(len(word))/float64(pairs))
	}
	return bits
}

// entropy returns the bits that it takes to write down so many of each of two things.
func entropy(count [2]int) (bits float64) {
	for _, own := range count {
		if own > 0 {
			bits += float64(own) * math.Log2(float64(count[0]+count[1])/float64(own))
		}
	}
	return bits
}
