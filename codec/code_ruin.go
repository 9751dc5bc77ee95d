package codec

import (
	"cmp"
	"strings"

	"github.com/polarfec/polarfec/codec/construct"
	"github.com/polarfec/polarfec/codec/crc"
	"github.com/polarfec/polarfec/internal/option"
	"github.com/polarfec/polarfec/internal/positions"
)

// Warnings describes a code that [New] would refuse as a likely mistake, but that was loaded from a file
// or insisted on: positions that a known slip explains, or a CRC that seems to lack its top term.
// Each is a sentence with the cause and the cure. Most codes have none.
func (c *Code) Warnings() (warnings []string) {
	o, ok := c.origin()
	if !ok {
		return nil
	}
	check, _ := crc.Parse(o.CRC) // the code was built with it
	if _, polynomial, hasWidth := strings.Cut(check.String(), ":"); hasWidth {
		_, doubt := crc.Parse(polynomial)
		warnings = append(warnings, doubt.Error())
	}
	b := builder{Config: o.Config, crc: check, length: c.MotherLength(), punctured: c.Punctured(), shortened: c.Shortened(), transmit: c.layout().Transmit}
	if slip := b.findSlip(c.info()); slip != "" {
		warnings = append(warnings, slip)
	}
	return warnings
}

// checkRuin refuses a code that is valid, but so poor that it is almost surely a mistake.
func (b *builder) checkRuin(info positions.Set) error {
	if b.AllowCatastrophic {
		return nil
	}
	problem := cmp.Or(b.checkCapacity(info), b.checkPuncturedOrder(info))
	if slip := b.findSlip(info); slip != "" {
		problem = option.Errorf("%s", slip)
	}
	if problem != nil {
		return option.Errorf("%w (%s accepts that)", problem, option.Name("allow_catastrophic"))
	}
	return nil
}

func (b *builder) checkCapacity(info positions.Set) error {
	for _, position := range b.useless() {
		if info[position] {
			return option.Errorf("catastrophic puncturing: information position %d is left with no capacity", option.Position(position))
		}
	}
	return nil
}

// checkPuncturedOrder refuses the default construction where a named scheme of puncturing ruins it.
// Its order is blind to the pattern, but to change the default would change users' codewords.
func (b *builder) checkPuncturedOrder(info positions.Set) error {
	const tolerated = 2 // dB
	if !b.byDefault || b.parent != nil || b.RateMatching == "" || len(b.punctured) == 0 || !b.losesOver(tolerated, info) {
		return nil
	}
	return option.Errorf("with %s the default construction, pw, loses over %d dB against ga, because it cannot see the pattern: give %s ga, or pw to keep its codewords",
		b.RateMatching, tolerated, option.Name("construction"))
}

// losesOver reports whether a set needs so many dB more than that of "ga", by the estimate for SC.
func (b *builder) losesOver(decibels float64, info positions.Set) bool {
	l, rate := b.link(), float64(b.K)/float64(b.N)
	ebn0 := b.defaultEbN0(l, rate)
	risks, _ := construct.ErrorProbabilities(l.awgn(rate, ebn0+decibels)) // the channel is valid
	var own []float64
	for _, position := range info.Members() {
		own = append(own, risks[position])
	}
	return anyFails(own) > b.bestFER(l, rate, ebn0)
}
