package codec

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/positions"
)

const maxLabel = 1000

// An option is a field of a Config, by its JSON name.
type option struct {
	name  string
	isSet bool
}

// checkOptions refuses unknown names, and options that contradict one another or would be ignored.
func (c *Config) checkOptions() error {
	switch {
	case c.N < 2 || c.N > plan.MaxLength:
		return fmt.Errorf("n must be from 2 to %d, not %d", plan.MaxLength, c.N)
	case c.K < 0 || c.K > plan.MaxLength:
		return fmt.Errorf("k must be from 1 to n = %d, not %d", c.N, c.K)
	case len(c.Label) > maxLabel:
		return fmt.Errorf("the label has %d bytes, and the limit is %d", len(c.Label), maxLabel)
	case strings.ContainsFunc(c.Label, unicode.IsControl):
		return fmt.Errorf("the label %.40q must be one line, with no control characters", c.Label)
	case c.MotherLength != 0:
		if err := positions.CheckLength("mother_length", c.MotherLength); err != nil {
			return err
		}
	}
	construction := c.Construction
	if construction == "" && c.Order == nil && !c.hasPositions() {
		construction = "pw"
	}
	esn0, erasure := option{"design_esn0", c.DesignEsN0 != nil}, option{"design_erasure", c.DesignErasure != nil}
	ebn0, infoSet := option{"design_ebn0", c.DesignEbN0 != nil}, option{"info_set", c.InfoSet != ""}
	info, frozen := option{"info_positions", c.InfoPositions != nil}, option{"frozen_positions", c.FrozenPositions != nil}
	scheme := option{"rate_matching", c.RateMatching != ""}
	return cmp.Or(
		checkName("construction", c.Construction, Constructions()),
		checkName("rate_matching", c.RateMatching, RateMatchings()),
		checkName("info_set", c.InfoSet, []string{"rebuild", "skip", "keep"}),

		atMostOne(option{"construction", c.Construction != ""}, option{"order", c.Order != nil}, info, frozen),
		atMostOne(infoSet, info, frozen),
		atMostOne(ebn0, esn0, erasure),
		atMostOne(scheme, option{"punctured", len(c.Punctured) > 0}),
		atMostOne(scheme, option{"shortened", len(c.Shortened) > 0}),

		option{"beta", c.Beta != 0}.needs("construction", construction, "pw", "hpw", "epw", "ipw"),
		option{"epw_constants", c.EPWConstants != nil}.needs("construction", construction, "epw"),
		option{"n_max", c.NMax != 0}.needs("construction", construction, "ipw"),
		option{"phi", c.Phi != ""}.needs("construction", construction, "ga"),
		ebn0.needs("construction", construction, "ga", "bhattacharyya"),
		esn0.needs("construction", construction, "ga", "bhattacharyya"),
		erasure.needs("construction", construction, "bhattacharyya"),
		option{"permutation", c.Permutation != nil}.needs("rate_matching", c.RateMatching, "shorten-permuted"),
		option{"puncture_draws", c.PunctureDraws != nil}.needs("rate_matching", c.RateMatching, "puncture-random"),
		option{"puncture_seed", c.PunctureSeed != 0}.needs("rate_matching", c.RateMatching, "puncture-random"),
		c.checkDesignChannel(),
	)
}

func (c *Config) hasPositions() bool { return c.InfoPositions != nil || c.FrozenPositions != nil }

func checkName(field, name string, known []string) error {
	if name != "" && !slices.Contains(known, name) {
		return fmt.Errorf("unknown %s %.40q: choose from %s", field, name, strings.Join(known, ", "))
	}
	return nil
}

func atMostOne(options ...option) error {
	given := slices.DeleteFunc(options, func(o option) bool { return !o.isSet })
	if len(given) > 1 {
		return fmt.Errorf("give %s or %s, not both", given[0].name, given[1].name)
	}
	return nil
}

// needs returns an error if the option is set but another field has none of the allowed values.
func (o option) needs(field, value string, allowed ...string) error {
	if o.isSet && !slices.Contains(allowed, value) {
		return fmt.Errorf("%s applies only with %s %s", o.name, field, strings.Join(allowed, " or "))
	}
	return nil
}

// maxDecibels bounds a signal-to-noise ratio on both sides.
const maxDecibels = 300

func (c *Config) checkDesignChannel() error {
	if c.DesignEbN0 != nil {
		return checkRange("design_ebn0", -maxDecibels, maxDecibels, *c.DesignEbN0)
	}
	name, profile, low, high := "design_esn0", c.DesignEsN0, -float64(maxDecibels), float64(maxDecibels)
	if c.DesignErasure != nil {
		name, profile, low, high = "design_erasure", c.DesignErasure, 0, 1
	}
	switch {
	case profile != nil && len(profile) != 1 && len(profile) != c.N:
		return fmt.Errorf("%s has %d values, but needs one, or one for each of the n = %d transmitted bits", name, len(profile), c.N)
	case len(profile) > 1 && c.InfoSet != "" && c.InfoSet != "rebuild":
		return errors.New("a design channel with a value for each bit needs info_set rebuild")
	}
	return checkRange(name, low, high, profile...)
}

func checkRange(name string, low, high float64, values ...float64) error {
	for _, value := range values {
		if !(value >= low && value <= high) {
			return fmt.Errorf("%s must be from %v to %v, not %v", name, low, high, value)
		}
	}
	return nil
}
