package codec

import (
	"cmp"
	"fmt"

	"github.com/polarfec/polarfec/codec/crc"
	"github.com/polarfec/polarfec/internal/option"
	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/positions"
)

// A builder turns a Config into a layout, and fills in its defaults on the way.
type builder struct {
	Config
	watcher   watcher
	byDefault bool // the construction was not named
	crc       crc.CRC
	length    int           // of the mother code
	given     positions.Set // the information positions, if the Config lists them
	punctured []int
	shortened []int
	transmit  []int32 // as in plan.Layout

	convolution uint64  // likewise
	parent      *parent // the code of which this is a subcode, if any
}

// newBuilder settles everything but the information set. K may still be 0.
func newBuilder(w watcher, config Config) (*builder, error) {
	b := &builder{Config: config, watcher: w}
	if b.Construction == "" && b.Order == nil && !b.hasPositions() {
		b.Construction, b.byDefault = "pw", true
	}
	for _, step := range []func() error{b.checkOptions, b.parseCRC, b.parseConvolution, b.chooseMotherFromMasks, b.readPositions, b.checkDimension, b.choosePattern} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return b, nil
}

// dimension is the number of information positions.
func (b *builder) dimension() int { return b.K + b.crc.Width() }

// readPositions reads an explicit information set, which also gives K.
func (b *builder) readPositions() (err error) {
	switch {
	case b.InfoPositions != nil:
		b.given, err = positions.NewSet("info_positions", b.InfoPositions, b.length)
	case b.FrozenPositions != nil:
		b.given, err = positions.NewSet("frozen_positions", b.FrozenPositions, b.length)
		for i := range b.given {
			b.given[i] = !b.given[i]
		}
	}
	if b.given == nil {
		return err
	}
	count := len(b.given.Members())
	switch {
	case b.K != 0 && b.dimension() != count:
		return fmt.Errorf("k = %d and %d CRC bits need %d information positions, but there are %d", b.K, b.crc.Width(), b.dimension(), count)
	case count <= b.crc.Width():
		return fmt.Errorf("%d information positions leave no room for a message beside %d CRC bits", count, b.crc.Width())
	}
	b.K = count - b.crc.Width()
	return nil
}

func (b *builder) checkDimension() error {
	limit, name := b.N, option.Name("n")
	if b.length < b.N {
		limit, name = b.length, "mother_length"
	}
	switch {
	case b.dimension() <= limit:
		return nil
	case b.crc == 0:
		return option.Errorf("k = %d is more than %s = %d", b.K, name, limit)
	}
	return option.Errorf("k = %d and %d CRC bits are more than %s = %d", b.K, b.crc.Width(), name, limit)
}

func (b *builder) compile() (*Code, error) {
	layout, err := b.layout()
	if err != nil {
		return nil, err
	}
	code, err := plan.Compile(layout, origin{option.Clone(b.Config), b.N != b.length})
	return (*Code)(code), err
}

func (b *builder) layout() (plan.Layout, error) {
	if b.K == 0 {
		return plan.Layout{}, fmt.Errorf("k must be from 1 to n = %d, not 0", b.N)
	}
	info, err := b.chooseInfo()
	if err != nil {
		return plan.Layout{}, err
	}
	placed := positions.Convert[int32](info.Members())
	check := b.frameCRC(placed[b.K:])
	if b.basis != nil && len(b.basis) != len(placed) {
		return plan.Layout{}, fmt.Errorf("the code of a generator with %d rows cannot have %d information positions", len(b.basis), len(placed))
	}
	if err := b.checkShortened(info); err != nil {
		return plan.Layout{}, err
	}
	ones, badValues := b.frozenOnes(info)
	parities, badConstraints := b.parities(info)
	return plan.Layout{
		N:            b.N,
		MotherLength: b.length,
		Segments:     []plan.Segment{{Positions: placed, Parities: parities}},
		Transmit:     b.transmit,
		Shortened:    positions.Convert[int32](b.shortened),
		FrozenOnes:   ones,
		Convolution:  b.convolution,
		Systematic:   b.Systematic,
		Basis:        b.basis,
		CRC:          check,
		ListSize:     b.DesignListSize,
	}, cmp.Or(badValues, badConstraints, b.checkRuin(info))
}

func (b *builder) frozenOnes(info positions.Set) (ones []int32, err error) {
	if len(b.FrozenValues) == 0 {
		return nil, nil
	}
	frozen := b.FrozenPositions
	if frozen == nil {
		frozen = info.Others()
	}
	if len(b.FrozenValues) != len(frozen) {
		return nil, option.Errorf("%s has %d values, but there are %d frozen positions", option.Name("frozen_values"), len(b.FrozenValues), len(frozen))
	}
	for i, value := range b.FrozenValues {
		switch value {
		case 0:
		case 1:
			ones = append(ones, int32(frozen[i]))
		default:
			return nil, option.Errorf("%s[%d] must be 0 or 1, not %d", option.Name("frozen_values"), i, value)
		}
	}
	return ones, nil
}
