package construct

import "slices"

// Difference returns the positions that only one of two sets has, in increasing order.
func Difference(a, b []int) (onlyA, onlyB []int) {
	return without(a, b), without(b, a)
}

func without(set, other []int) []int {
	other = slices.Sorted(slices.Values(other))
	return slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(set))), func(position int) bool {
		_, found := slices.BinarySearch(other, position)
		return found
	})
}

// MinRowWeight returns the least weight among the rows of the transform at the
// information positions, and how many rows have it. That weight is the minimum
// distance only of a plain mother code without a CRC: codec.Code.MinimumDistance
// gives that of any code. An empty set gives zeros.
func MinRowWeight(infoPositions []int) (weight, rows int) {
	for _, position := range infoPositions {
		switch w := rowWeight(position); {
		case rows == 0 || w < weight:
			weight, rows = w, 1
		case w == weight:
			rows++
		}
	}
	return weight, rows
}
