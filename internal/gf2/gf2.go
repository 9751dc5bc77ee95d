// Package gf2 is linear algebra over the field of two elements.
package gf2

import (
	"iter"
	"math/bits"
)

// A Vector holds element i in bit i%64 of word i/64.
type Vector []uint64

// NewVector returns that many zeros.
func NewVector(length int) Vector { return make(Vector, (length+63)/64) }

// Pack returns the vector of some bytes that are each 0 or 1.
func Pack(elements []byte) Vector {
	v := NewVector(len(elements))
	for i, element := range elements {
		v[i/64] |= uint64(element) << (i % 64)
	}
	return v
}

// Unpack returns a byte for each of the vector's elements.
func (v Vector) Unpack(length int) []byte {
	elements := make([]byte, length)
	for i := range v.Ones() {
		elements[i] = 1
	}
	return elements
}

// Has reports whether element i is 1.
func (v Vector) Has(i int) bool { return v[uint(i)/64]>>(uint(i)%64)&1 != 0 }

// Flip adds 1 to element i.
func (v Vector) Flip(i int) { v[uint(i)/64] ^= 1 << (uint(i) % 64) }

// Add adds another vector of the same length.
func (v Vector) Add(other Vector) {
	for i, word := range other {
		v[i] ^= word
	}
}

// Ones yields the places of the ones, in increasing order.
func (v Vector) Ones() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range v {
			for ; word != 0; word &= word - 1 {
				if !yield(64*i + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// First returns the place of the first 1, or -1.
func First(v Vector) int {
	for i := range v.Ones() {
		return i
	}
	return -1
}

// Last returns the place of the last 1, or -1.
func Last(v Vector) int {
	for i := len(v) - 1; i >= 0; i-- {
		if v[i] != 0 {
			return 64*i + bits.Len64(v[i]) - 1
		}
	}
	return -1
}

// A Basis is a subspace in reduced echelon form: each row has a pivot, at which all other rows are 0.
type Basis struct {
	rows    []Vector // by pivot, and nil at other places
	pivots  []int
	pivotOf func(Vector) int
}

// NewBasis returns the empty basis. Its pivots are each row's [First] or [Last] one.
func NewBasis(length int, pivotOf func(Vector) int) *Basis {
	return &Basis{rows: make([]Vector, length), pivotOf: pivotOf}
}

// Rank returns the number of rows.
func (b *Basis) Rank() int { return len(b.pivots) }

// Row returns the row whose pivot is at a place, or nil.
func (b *Basis) Row(pivot int) Vector { return b.rows[pivot] }

// Include extends the subspace by a vector, whose memory it takes over.
func (b *Basis) Include(v Vector) {
	for _, pivot := range b.pivots {
		if v.Has(pivot) {
			v.Add(b.rows[pivot])
		}
	}
	own := b.pivotOf(v)
	if own < 0 {
		return
	}
	for _, pivot := range b.pivots {
		if b.rows[pivot].Has(own) {
			b.rows[pivot].Add(v)
		}
	}
	b.rows[own], b.pivots = v, append(b.pivots, own)
}

// Dual returns independent vectors that span all those which are orthogonal to the subspace.
func (b *Basis) Dual() (dual []Vector) {
	for free, row := range b.rows {
		if row != nil {
			continue
		}
		v := NewVector(len(b.rows))
		v.Flip(free)
		for _, pivot := range b.pivots {
			if b.rows[pivot].Has(free) {
				v.Flip(pivot)
			}
		}
		dual = append(dual, v)
	}
	return dual
}
