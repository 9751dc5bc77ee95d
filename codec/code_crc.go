package codec

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/polarfec/polarfec/codec/crc"
	"github.com/polarfec/polarfec/internal/option"
	"github.com/polarfec/polarfec/internal/plan"
)

func (b *builder) parseCRC() (err error) {
	if b.CRC != "" {
		if b.crc, err = crc.ParseWithWidth(b.CRC, b.CRCWidth); err != nil {
			return err
		}
	}
	if b.crc != 0 {
		b.CRC = b.crc.String()
		return cmp.Or(b.checkFitsCRC("crc_start", b.CRCStart), b.checkFitsCRC("crc_xor", b.CRCXor))
	}
	b.CRC = ""
	for _, name := range []option.Name{"crc_width", "crc_start", "crc_xor", "crc_reflected"} {
		if b.isSet(name) {
			return option.Errorf("%s applies only with a crc", name)
		}
	}
	return nil
}

func (b *builder) checkFitsCRC(name option.Name, value uint32) error {
	if bits.Len32(value) > b.crc.Width() {
		return option.Errorf("%s = %#x does not fit the %d bits of the CRC", name, value, b.crc.Width())
	}
	return nil
}

// frameCRC returns the CRC for a layout, and puts its positions in the order in which it fills them.
func (b *builder) frameCRC(crcPositions []int32) plan.CRC {
	check := plan.CRC{Width: b.crc.Width(), Polynomial: b.crc.LowTerms(), Start: b.CRCStart, Xor: b.CRCXor}
	if !b.CRCReflected {
		return check
	}
	// Catalogues give the final XOR for the remainder after its reflection.
	check.ReflectBytes, check.Xor = true, bits.Reverse32(b.CRCXor)>>(32-check.Width)
	slices.Reverse(crcPositions)
	return check
}
