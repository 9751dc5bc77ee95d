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
	if code != nil {
		options = options.For(code.Plan())
	}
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

// FilledOptions returns what a decoder of the code would have as its options, and takes no memory for one.
func FilledOptions(code *plan.Code, options Options) (Options, error) {
	setup, err := DecoderSetup(SizeOf(code), options.For(code.Plan()))
	if err != nil {
		return Options{}, err
	}
	return setup.Options, checkServes(&setup.Settings, code.Plan())
}

// Options returns the options with their defaults filled in.
func (d *Decoder) Options() Options { return d.options }

// SetCode makes a code the one that later calls use.
func (d *Decoder) SetCode(code *plan.Code) error { return d.setCode(code) }

// Decode decodes whole frames.
func (d *Decoder) Decode(messages []byte, results []plan.Result, llrs LLRs) error {
	return d.DecodeWith(messages, results, llrs, FrozenValues{}, nil)
}

// DecodeWith is Decode with frozen values and, unless it is nil, soft output.
func (d *Decoder) DecodeWith(messages []byte, results []plan.Result, llrs LLRs, values FrozenValues, soft *Soft) error {
	frames, err := d.begin(plan.TaskDecode, llrs)
	if err != nil {
		return err
	}
	if err := d.checkOutput(d.job.Plan, frames, "frames", messages, results); err != nil {
		return err
	}
	buffers := d.buffers(d.job.Plan, 1, messages, results, llrs)
	if buffers[plan.FrozenValues], err = d.frozenBuffer(values, frames); err != nil {
		return err
	}
	if soft != nil {
		if err := d.addSoft(&buffers, soft, frames, llrs.kind); err != nil {
			return err
		}
	}
	return d.run(frames, &buffers, Masks{})
}

// DecodeList decodes whole frames and writes each one's final list. It returns how many paths a list has.
func (d *Decoder) DecodeList(messages []byte, results []plan.Result, llrs LLRs) (int, error) {
	frames, err := d.begin(plan.TaskList, llrs)
	p, size := d.job.Plan, d.options.ListSize
	switch {
	case err != nil:
		return 0, err
	case p.NumSegments > 1:
		return 0, errors.New("a code with two segments has no single final list")
	case d.options.Iterations > 0:
		return 0, errors.New("SCAN and BP keep no list")
	}
	if err := d.checkOutput(p, frames*size, "paths", messages, results); err != nil {
		return 0, err
	}
	buffers := d.buffers(p, size, messages, results, llrs)
	d.job.Paths = 0
	err = d.run(frames, &buffers, Masks{})
	return int(d.job.Paths), err
}

// DecisionLLRs writes the LLR on which SC decides each input. The genie may be nil.
func (d *Decoder) DecisionLLRs(decisions []float32, llrs LLRs, genie []byte) error {
	frames, err := d.begin(plan.TaskDecisions, llrs)
	if err != nil {
		return err
	}
	p := d.job.Plan
	inputs, each := int(p.Size.Length-p.Shift), d.bytes(p.Size.K)
	switch {
	case d.options.ListSize > 1 || d.options.Iterations > 0:
		return errors.New("decision LLRs are those of SC, so they need a list decoder of size 1")
	case p.NumSegments > 1:
		return errors.New("a code with two segments has no single vector of inputs")
	case len(decisions)/inputs < frames:
		return fmt.Errorf("there is room for %d decision LLRs, but %d frames take %d each", len(decisions), frames, inputs)
	case genie != nil && int64(len(genie)) != int64(frames)*int64(each):
		return fmt.Errorf("the genie has %d bytes, but %d messages of k = %d take %d each", len(genie), frames, p.Size.K, each)
	}
	buffers := d.buffers(p, 1, nil, nil, llrs)
	buffers[plan.Output], buffers[plan.Genie] = bufferOf(decisions, inputs), bufferOf(genie, each)
	return d.run(frames, &buffers, Masks{})
}

// begin starts a job on the decoder's own code, and counts its frames.
func (d *Decoder) begin(task plan.Task, llrs LLRs) (frames int, err error) {
	if d.job.Plan == nil {
		return 0, errNoCode
	}
	n := int(d.job.Plan.Size.N)
	if llrs.count%n != 0 {
		return 0, fmt.Errorf("%d LLRs are not a whole number of frames of n = %d", llrs.count, n)
	}
	d.job.Task, d.job.LLRType = task, llrs.kind
	return llrs.count / n, nil
}

// buffers returns those of a job that writes so many paths of each frame.
func (d *Decoder) buffers(p *plan.Plan, paths int, messages []byte, results []plan.Result, llrs LLRs) [plan.Buffers]plan.Buffer {
	return [plan.Buffers]plan.Buffer{
		plan.Input:   {Data: llrs.data, Stride: uintptr(int(p.Size.N) * llrs.kind.Bytes())},
		plan.Output:  bufferOf(messages, paths*d.bytes(p.Size.K)),
		plan.Results: bufferOf(results, paths),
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
