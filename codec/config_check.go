package codec

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/polarfec/polarfec/internal/option"
	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/positions"
)

const maxLabel = 1000

// checkOptions refuses unknown names, and options that contradict one another or would be ignored.
func (c *Config) checkOptions() error {
	switch {
	case c.N < 2 || c.N > plan.MaxLength:
		return fmt.Errorf("n must be from 2 to %d, not %d", plan.MaxLength, c.N)
	case c.K < 0 || c.K > plan.MaxLength:
		return fmt.Errorf("k must be from 1 to n = %d, not %d", c.N, c.K)
	case c.DesignListSize < 0 || c.DesignListSize > plan.MaxListSize:
		return option.Errorf("%s must be from 1 to %d, not %d", option.Name("design_list_size"), plan.MaxListSize, c.DesignListSize)
	case len(c.Label) > maxLabel:
		return fmt.Errorf("the label has %d bytes, and the limit is %d", len(c.Label), maxLabel)
	case strings.ContainsFunc(c.Label, unicode.IsControl):
		return fmt.Errorf("the label %.40q must be one line, with no control characters", c.Label)
	case c.MotherLength != 0:
		if err := positions.CheckLength("mother_length", c.MotherLength); err != nil {
			return err
		}
	}
	return cmp.Or(
		checkName("construction", c.Construction, Constructions()),
		checkName("rate_matching", c.RateMatching, RateMatchings()),
		checkName("info_set", c.InfoSet, []string{"rebuild", "skip", "keep"}),

		c.atMostOne("construction", "order", "info_positions", "frozen_positions"),
		c.atMostOne("info_set", "info_positions", "frozen_positions"),
		c.atMostOne("design_ebn0", "design_esn0", "design_erasure", "design_flip", "design_llrs"),
		c.atMostOne("rate_matching", "punctured"),
		c.atMostOne("rate_matching", "shortened"),
		c.checkOneTransform(),

		c.checkNeeds(),
		c.checkDesignChannel(),
	)
}

// checkOneTransform refuses a second set of rules for the frozen bits.
func (c *Config) checkOneTransform() error {
	const reason = "each of them says what the frozen bits are"
	convolved, constrained := c.Convolution != "", len(c.DynamicFrozen) > 0
	switch {
	case convolved && constrained:
		return option.Errorf("give convolution or %s, not both: %s", option.Name("dynamic_frozen"), reason)
	case c.Construction == "ebch" && (convolved || constrained):
		return option.Errorf("ebch cannot go with a convolution or %s: %s", option.Name("dynamic_frozen"), reason)
	}
	return nil
}

func (c *Config) hasPositions() bool { return c.InfoPositions != nil || c.FrozenPositions != nil }

func checkName(field option.Name, name string, known []string) error {
	if name != "" && !slices.Contains(known, name) {
		return option.Errorf("unknown %s %.40q: choose from %s", field, name, strings.Join(known, ", "))
	}
	return nil
}

func (c *Config) isSet(name option.Name) bool {
	field := option.Field(c, name)
	if name == "punctured" || name == "shortened" { // an empty pattern is none
		return field.Len() > 0
	}
	return !field.IsZero()
}

func (c *Config) atMostOne(names ...option.Name) error {
	given := slices.DeleteFunc(names, func(name option.Name) bool { return !c.isSet(name) })
	if len(given) > 1 {
		return option.Errorf("give %s or %s, not both", given[0], given[1])
	}
	return nil
}

func (c *Config) checkNeeds() error {
	for _, need := range option.Needs {
		if c.isSet(need.Option) && !slices.Contains(need.Values, option.Field(c, need.Of).String()) {
			return option.Errorf("%s applies only with %s %s", need.Option, need.Of, strings.Join(need.Values, " or "))
		}
	}
	return nil
}

// maxDecibels bounds a signal-to-noise ratio on both sides.
const maxDecibels = 300

// maxFlip is the flip probability of a useless channel.
const maxFlip = 0.5

func (c *Config) checkDesignChannel() error {
	if c.DesignEbN0 != nil {
		return checkRange("design_ebn0", -maxDecibels, maxDecibels, *c.DesignEbN0)
	}
	name, profile, low, high := option.Name("design_esn0"), c.DesignEsN0, -float64(maxDecibels), float64(maxDecibels)
	switch {
	case c.DesignErasure != nil:
		name, profile, low, high = "design_erasure", c.DesignErasure, 0, 1
	case c.DesignFlip != nil:
		name, profile, low, high = "design_flip", c.DesignFlip, 0, maxFlip
	}
	switch {
	case profile != nil && len(profile) != 1 && len(profile) != c.N:
		return option.Errorf("%s has %d values, but needs one, or one for each of the n = %d transmitted bits", name, len(profile), c.N)
	case len(profile) > 1 && c.InfoSet != "" && c.InfoSet != "rebuild":
		return option.Errorf("a design channel with a value for each bit needs %s rebuild", option.Name("info_set"))
	}
	return checkRange(name, low, high, profile...)
}

func checkRange(name option.Name, low, high float64, values ...float64) error {
	for _, value := range values {
		if !(value >= low && value <= high) {
			return option.Errorf("%s must be from %v to %v, not %v", name, low, high, value)
		}
	}
	return nil
}
