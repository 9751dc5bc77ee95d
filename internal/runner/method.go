package runner

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/polarfec/polarfec/internal/option"
	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/portable"
)

// MaxIterations bounds those of SCAN and BP.
const MaxIterations = 1000

// method checks the options that say how to decode, and fills in the number of iterations.
func (o *Options) method() (portable.Method, error) {
	if scale := o.LLRScale; scale != 0 && !(scale >= 1e-30 && scale <= 1e30) {
		return 0, option.Errorf("%s is %g, but must be from 1e-30 to 1e30", option.Name("llr_scale"), scale)
	}
	if o.AllIterations && o.Algorithm != "bp" {
		return 0, option.Errorf("%s applies only to bp, since nothing else stops early", option.Name("all_iterations"))
	}
	switch o.Algorithm {
	case "scan":
		return portable.SCAN, o.checkIterative(1)
	case "bp":
		return portable.BP, o.checkIterative(20)
	case "", "list":
	default:
		return 0, option.Errorf("unknown %s %.40q: choose list, scan or bp", option.Name("algorithm"), o.Algorithm)
	}
	switch {
	case o.Iterations != 0:
		return 0, option.Errorf("%s applies only to scan and bp, not to a list", option.Name("iterations"))
	case o.Soft:
		return portable.SoftList, nil
	}
	return portable.List, nil
}

func (o *Options) checkIterative(usual int) error {
	o.Iterations = cmp.Or(o.Iterations, usual)
	switch {
	case o.Iterations < 1 || o.Iterations > MaxIterations:
		return option.Errorf("%s is %d, but must be from 1 to %d", option.Name("iterations"), o.Iterations, MaxIterations)
	case o.ListSize > 1:
		return option.Errorf("%s keeps no list, but %s is %d", o.Algorithm, option.Name("list_size"), o.ListSize)
	case o.Adaptive:
		return option.Errorf("%s keeps no list, so %s does not apply", o.Algorithm, option.Name("adaptive"))
	}
	return nil
}

// CheckServes returns why a decoder with these settings cannot decode such a code, if it cannot.
func CheckServes(s *plan.Settings, hasCRC, isDynamic bool) error {
	switch {
	case s.Adaptive && !hasCRC:
		return errors.New("adaptive decoding needs a code with a CRC")
	case s.Iterations > 0 && isDynamic:
		return errors.New("SCAN and BP cannot decode a code with a convolution or dynamic frozen bits, such as 5G's parity checks: use a list")
	}
	return nil
}

func checkServes(s *plan.Settings, p *plan.Plan) error {
	if s.Iterations > 0 && p.Segments[0].Inverse.Count > 0 {
		return errors.New("SCAN and BP cannot read the messages of a generator matrix: use a list, or the systematic form")
	}
	return CheckServes(s, p.CRCWidth > 0, p.Convolution != 0 || p.Segments[0].StateBits+p.Segments[1].StateBits > 0)
}

// Soft mirrors codec.Soft, which documents it.
type Soft struct{ LLRs, MessageLLRs, ErrorProbabilities []float32 }

// addSoft checks the soft outputs for so many frames, and adds them to the buffers.
func (d *Decoder) addSoft(buffers *[plan.Buffers]plan.Buffer, soft *Soft, frames int, kind plan.LLRType) error {
	switch {
	case !d.options.Soft:
		return errors.New("soft output needs a decoder that was made with the soft option")
	case soft.ErrorProbabilities != nil && d.options.Iterations > 0:
		return errors.New("SCAN and BP give no error probability: use a list")
	case kind >= plan.Int16 && d.options.LLRScale == 0:
		return option.Errorf("soft output needs true LLRs: for integer input, set %s to the LLR that a 1 stands for", option.Name("llr_scale"))
	}
	size := d.job.Plan.Size
	for i, output := range []struct {
		name   string
		values []float32
		each   int
	}{{"LLRs", soft.LLRs, int(size.N)}, {"message LLRs", soft.MessageLLRs, int(size.K)}, {"error probabilities", soft.ErrorProbabilities, 1}} {
		if output.values != nil && len(output.values)/output.each < frames {
			return fmt.Errorf("there is room for %d %s, but %d frames take %d each", len(output.values), output.name, frames, output.each)
		}
		buffers[plan.CodewordLLRs+i] = bufferOf(output.values, output.each)
	}
	return nil
}
