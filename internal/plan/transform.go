package plan

// Transform multiplies a packed vector by the polar matrix, which is its own inverse.
func Transform(words []uint64) {
	for i, w := range words {
		w ^= w >> 1 & 0x5555555555555555
		w ^= w >> 2 & 0x3333333333333333
		w ^= w >> 4 & 0x0f0f0f0f0f0f0f0f
		w ^= w >> 8 & 0x00ff00ff00ff00ff
		w ^= w >> 16 & 0x0000ffff0000ffff
		words[i] = w ^ w>>32
	}
	for half := 1; half < len(words); half *= 2 {
		for i := half; i < len(words); i = (i + 1) | half {
			words[i-half] ^= words[i]
		}
	}
}

// matchOnInfo adds codewords to x until it equals target on the information
// positions: systematic encoding, for any information set with no dynamic frozen bits.
//
// Encoding twice is right for the usual sets, and then one round is enough. For
// the others each round leaves errors only at positions with at least two fewer
// ones in their index, so the rounds number at most half the stages, plus one.
func matchOnInfo(x, target, info, spare []uint64) {
	for {
		var wrong uint64
		for i := range x {
			spare[i] = (x[i] ^ target[i]) & info[i]
			wrong |= spare[i]
		}
		if wrong == 0 {
			return
		}
		Transform(spare)
		for i := range x {
			spare[i] &= info[i]
		}
		Transform(spare)
		for i := range x {
			x[i] ^= spare[i]
		}
	}
}
