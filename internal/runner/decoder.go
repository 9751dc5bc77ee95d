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
	queue   queue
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
	return &Decoder{runner: r, options: setup.Options}, nil
}

// Options returns the options with their defaults filled in.
func (d *Decoder) Options() Options { return d.options }

// SetCode makes a code the one that later calls use.
func (d *Decoder) SetCode(code *plan.Code) error { return d.setCode(code) }

// Decode decodes whole frames.
func (d *Decoder) Decode(messages []byte, results []plan.Result, llrs LLRs) error {
	return d.DecodeWith(messages, results, llrs, FrozenValues{})
}

// DecodeWith is Decode with frozen values.
func (d *Decoder) DecodeWith(messages []byte, results []plan.Result, llrs LLRs, values FrozenValues) (err error) {
	p := d.job.Plan
	if p == nil {
		return errNoCode
	}
	n := int(p.Size.N)
	if llrs.count%n != 0 {
		return fmt.Errorf("%d LLRs are not a whole number of frames of n = %d", llrs.count, n)
	}
	frames := llrs.count / n
	if err := d.checkOutput(p, frames, "frames", messages, results); err != nil {
		return err
	}
	buffers := d.buffers(p, messages, results, llrs)
	if buffers[plan.FrozenValues], err = d.frozenBuffer(values, frames); err != nil {
		return err
	}
	d.job.Task, d.job.LLRType = plan.TaskDecode, llrs.kind
	return d.run(frames, buffers, Masks{})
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
	err := d.run(1, d.buffers(p, messages, results, llrs), Masks{})
	return int(d.job.Paths), err
}

func (d *Decoder) buffers(p *plan.Plan, messages []byte, results []plan.Result, llrs LLRs) [plan.Buffers]plan.Buffer {
	return [plan.Buffers]plan.Buffer{
		plan.Input:   {Data: llrs.data, Stride: uintptr(int(p.Size.N) * llrs.kind.Bytes())},
		plan.Output:  bufferOf(messages, d.bytes(p.Size.K)),
		plan.Results: bufferOf(results, 1),
	}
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
