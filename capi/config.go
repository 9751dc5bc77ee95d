package main

// #include "private.h"
import "C"

import (
	"cmp"
	"fmt"
	"unsafe"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/ratematch"
	"github.com/polarfec/polarfec/internal/plan"
)

// readConfig copies a polarfec_code_options. Package codec checks the values.
func readConfig(o *C.polarfec_code_options) (codec.Config, error) {
	r := new(reader)
	config := codec.Config{
		N:           r.count("n", o.n),
		K:           r.count("k", o.k),
		CRC:         C.GoString(o.crc),
		Systematic:  bool(o.systematic),
		BitReversed: bool(o.bit_reversed),

		Construction:  C.GoString(o.construction),
		Beta:          float64(o.beta),
		EPWConstants:  convert[float64](array(r, "epw_constants", o.epw_constants, o.epw_constant_count)),
		NMax:          r.count("n_max", o.n_max),
		Phi:           C.GoString(o.phi),
		DesignEsN0:    convert[float64](array(r, "design_esn0", o.design_esn0, o.design_esn0_count)),
		DesignErasure: convert[float64](array(r, "design_erasure", o.design_erasure, o.design_erasure_count)),

		Order:           convert[int](array(r, "order", o.order, o.order_count)),
		InfoPositions:   convert[int](array(r, "info_positions", o.info_positions, o.info_position_count)),
		FrozenPositions: convert[int](array(r, "frozen_positions", o.frozen_positions, o.frozen_position_count)),
		FrozenValues:    convert[int](array(r, "frozen_values", o.frozen_values, o.frozen_value_count)),

		MotherLength:      r.count("mother_length", o.mother_length),
		RateMatching:      C.GoString(o.rate_matching),
		Punctured:         convert[int](array(r, "punctured", o.punctured, o.punctured_count)),
		Shortened:         convert[int](array(r, "shortened", o.shortened, o.shortened_count)),
		Permutation:       convert[int](array(r, "permutation", o.permutation, o.permutation_count)),
		PunctureSeed:      uint64(o.puncture_seed),
		AllowCatastrophic: bool(o.allow_catastrophic),
		InfoSet:           C.GoString(o.info_set),
		Label:             C.GoString(o.label),
	}
	if o.design_ebn0 != nil {
		config.DesignEbN0 = new(float64(*o.design_ebn0))
	}
	for _, given := range array(r, "puncture_draws", o.puncture_draws, o.puncture_draw_count) {
		draw := ratematch.Draw{Count: r.count("a draw's count", given.count), BitReversed: bool(given.bit_reversed)}
		for _, span := range array(r, "a draw's ranges", given.ranges, given.range_count) {
			draw.Ranges = append(draw.Ranges, []int{int(span.start), int(span.stop)})
		}
		config.PunctureDraws = append(config.PunctureDraws, draw)
	}
	return config, r.err
}

// A reader converts C values and remembers the first that was wrong.
type reader struct {
	err     error
	entries C.size_t // of all arrays so far
}

func (r *reader) count(name string, value C.size_t) int {
	n, err := count(name, value)
	r.err = cmp.Or(r.err, err)
	return n
}

// maxEntries is more than the arrays of any valid code add up to.
const maxEntries = 2 * plan.MaxLength

// array returns a C array without copying it. It is nil only if the pointer is, or after an error.
func array[T any](r *reader, name string, first *T, length C.size_t) []T {
	switch {
	case r.err != nil:
	case first == nil && length > 0:
		r.err = failf(C.POLARFEC_ERROR_NULL, "%s is NULL, but its count is %d", name, length)
	case length > maxEntries-r.entries:
		r.err = fmt.Errorf("%s has %d entries, which takes the options past the limit of %d", name, length, maxEntries)
	default:
		r.entries += length
		return unsafe.Slice(first, length)
	}
	return nil
}

type number interface {
	~uint8 | ~uint32 | ~int | ~float64
}

// convert copies a slice to another type. Nil stays nil, because to a Config it means "not given".
func convert[To, From number](values []From) []To {
	if values == nil {
		return nil
	}
	converted := make([]To, len(values))
	for i, value := range values {
		converted[i] = To(value)
	}
	return converted
}
