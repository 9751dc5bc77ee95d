package runner

import (
	"fmt"

	"github.com/polarfec/polarfec/internal/option"
	"github.com/polarfec/polarfec/internal/plan"
)

// Options mirror codec.DecoderOptions, which documents them.
type Options struct {
	ListSize      int
	Adaptive      bool
	Arithmetic    string
	CRCPaths      int
	Int8Certainty bool
	Packed        bool
	Kernel        string
	BitOrder      string
	Algorithm     string
	Iterations    int
	AllIterations bool
	Soft          bool
	LLRScale      float64
}

// For returns the options with a code's own list size, if they name none and ask for a list. The plan may be nil.
func (o Options) For(p *plan.Plan) Options {
	if p != nil && o.ListSize == 0 && (o.Algorithm == "" || o.Algorithm == "list") {
		o.ListSize = int(p.ListSize)
	}
	return o
}

// SetBitOrder applies the option of that name to the settings of an encoder or a decoder.
func SetBitOrder(settings *plan.Settings, order string) error {
	switch {
	case order != "" && order != "big" && order != "little":
		return option.Errorf("unknown %s %.40q: choose big or little", option.Name("bit_order"), order)
	case order == "little" && !settings.Packed:
		return option.Errorf("%s applies only to packed bits", option.Name("bit_order"))
	}
	settings.LowestFirst = order == "little"
	return nil
}

// AdaptiveAdvice returns a warning for an adaptive decoder of a code whose CRC has that width, or "".
func AdaptiveAdvice(crcWidth int) string {
	if crcWidth > 8 {
		return ""
	}
	return fmt.Sprintf("a CRC of %d bits passes one wrong try in %d, and an adaptive decoder stops there, "+
		"so it may lose many more frames than the full list: use a longer CRC, or leave out adaptive", crcWidth, 1<<crcWidth)
}
