package runner

import (
	"errors"
	"fmt"

	"github.com/polarfec/polarfec/internal/plan"
)

// A Decoder is a runner whose workspace is laid out for decoding.
type Decoder struct {
	runner
	options Options
}

// NewDecoder returns a decoder for any code up to the given size.
// The code may be nil until SetCode.
func NewDecoder(code *plan.Code, capacity plan.Size, options Options) (*Decoder, error) {
	setup, err := DecoderSetup(capacity, options)
	if err != nil {
		return nil, err
	}
	r, err := newRunner(code, setup)
	if err != nil {
		return nil, err
	}
	return &Decoder{r, setup.Options}, nil
}

// Options returns the options with their defaults filled in.
func (d *Decoder) Options() Options { return d.options }

// SetCode makes a code the one that later calls use.
func (d *Decoder) SetCode(code *plan.Code) error { return d.setCode(code) }

// Decode decodes whole frames of a code, or of the decoder's own if code is nil.
func (d *Decoder) Decode(code *plan.Code, messages []byte, results []plan.Result, llrs LLRs, masks Masks) error {
	p := d.job.Plan
	if code != nil || p == nil {
		if err := d.admit(code); err != nil {
			return err
		}
		p = code.Plan()
	}
	n := int(p.Size.N)
	if llrs.count%n != 0 {
		return fmt.Errorf("%d LLRs are not a whole number of frames of n = %d", llrs.count, n)
	}
	frames := llrs.count / n
	if err := d.checkOutput(p, frames, "frames", messages, results); err != nil {
		return err
	}
	d.job.Task, d.job.LLRType = plan.TaskDecode, llrs.kind
	return d.run(p, frames, llrs.data, n*llrs.kind.Bytes(), messages, d.bytes(p.Size.K), results, masks)
}

// DecodeList decodes one frame and writes the whole final list.
func (d *Decoder) DecodeList(messages []byte, results []plan.Result, llrs LLRs) (int, error) {
	p := d.job.Plan
	switch {
	case p == nil:
		return 0, errNoCode
	case p.NumSegments > 1:
		return 0, errors.New("a code with two segments has no single final list")
	case llrs.count != int(p.Size.N):
		return 0, fmt.Errorf("got %d LLRs, but the list is read out for one frame of n = %d", llrs.count, p.Size.N)
	}
	if err := d.checkOutput(p, d.options.ListSize, "paths", messages, results); err != nil {
		return 0, err
	}
	d.job.Task, d.job.LLRType, d.job.Paths = plan.TaskList, llrs.kind, 0
	err := d.run(p, 1, llrs.data, 0, messages, 0, results, Masks{})
	return int(d.job.Paths), err
}

func (d *Decoder) checkOutput(p *plan.Plan, count int, unit string, messages []byte, results []plan.Result) error {
	if needed := count * d.bytes(p.Size.K); len(messages) < needed {
		return fmt.Errorf("the message buffer has %d bytes, but %d %s of k = %d take %d", len(messages), count, unit, p.Size.K, needed)
	}
	if results != nil && len(results) < count {
		return fmt.Errorf("there is room for %d results, but there are %d %s", len(results), count, unit)
	}
	return nil
}
