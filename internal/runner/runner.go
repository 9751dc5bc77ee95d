// Package runner stands between a caller and an executor. It chooses the kernel,
// owns the workspace, and checks the caller's buffers.
package runner

import (
	"errors"
	"fmt"
	"math"
	"unsafe"

	"github.com/polarfec/polarfec/internal/plan"
)

// A Runner is an encoder or a decoder: a workspace, and the kernel that works
// in it. It only checks sizes and fills jobs in, as the C front end does.
type Runner struct {
	job     plan.Job
	kernel  plan.Kernel
	options Options
}

// NewEncoder returns a runner that encodes any code up to the given size.
// The code may be nil until SetCode.
func NewEncoder(code *plan.Code, capacity plan.Size, packed bool, kernel string) (*Runner, error) {
	setup, err := EncoderSetup(capacity, packed, kernel)
	if err != nil {
		return nil, err
	}
	return newRunner(code, setup)
}

// NewDecoder returns a runner that decodes any code up to the given size.
// The code may be nil until SetCode.
func NewDecoder(code *plan.Code, capacity plan.Size, options Options) (*Runner, error) {
	setup, err := DecoderSetup(capacity, options)
	if err != nil {
		return nil, err
	}
	return newRunner(code, setup)
}

func newRunner(code *plan.Code, setup Setup) (*Runner, error) {
	memory := unsafe.Pointer(unsafe.SliceData(make([]uint64, (setup.WorkspaceBytes+Alignment)/8)))
	r := &Runner{kernel: setup.Kernel, options: setup.Options}
	r.job.Workspace = unsafe.Add(memory, -uintptr(memory)%Alignment)
	r.job.Settings = setup.Settings
	if code != nil {
		if err := r.SetCode(code); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// SizeOf returns the capacity that a code needs. That of no code is zero, which set-up refuses.
func SizeOf(code *plan.Code) plan.Size {
	if code == nil || code.Plan() == nil {
		return plan.Size{}
	}
	return code.Plan().Size
}

// Options returns the options with their defaults filled in.
func (r *Runner) Options() Options { return r.options }

var errNoCode = errors.New("no code was given")

// SetCode makes a code the one that later calls use.
func (r *Runner) SetCode(code *plan.Code) error {
	if err := r.admit(code); err != nil {
		return err
	}
	r.job.Plan = code.Plan()
	return nil
}

func (r *Runner) admit(code *plan.Code) error {
	size, capacity := SizeOf(code), r.job.Settings.Capacity
	switch {
	case size == plan.Size{}:
		return errNoCode
	case !capacity.Holds(size):
		return fmt.Errorf("the code (n = %d, k = %d, mother length %d) is too large for memory made for n = %d, k = %d, mother length %d",
			size.N, size.K, size.Length, capacity.N, capacity.K, capacity.Length)
	case r.options.Adaptive && code.Plan().CRCWidth == 0:
		return errors.New("adaptive decoding needs a code with a CRC")
	}
	return nil
}

// Masks says which RNTIs a decoder accepts. The zero value accepts the code's own.
type Masks struct {
	Values []uint16
	Any    bool
}

// Encode encodes whole frames. mask is empty, or holds the RNTI to use in place of the code's own.
func (r *Runner) Encode(codewords, messages []byte, mask []uint16) error {
	p := r.job.Plan
	if p == nil {
		return errNoCode
	}
	in, out := r.bytes(p.Size.K), r.bytes(p.Size.N)
	frames := len(messages) / in
	switch {
	case len(messages)%in != 0:
		return fmt.Errorf("%d bytes are not a whole number of messages: k = %d takes %d bytes", len(messages), p.Size.K, in)
	case int64(len(codewords)) != int64(frames)*int64(out):
		return fmt.Errorf("the codeword buffer has %d bytes, but %d frames of n = %d take %d", len(codewords), frames, p.Size.N, int64(frames)*int64(out))
	}
	r.job.Task = plan.TaskEncode
	return r.run(p, frames, unsafe.Pointer(unsafe.SliceData(messages)), in, codewords, nil, Masks{Values: mask})
}

// Decode decodes whole frames of a code, or of the runner's own if code is nil.
func (r *Runner) Decode(code *plan.Code, messages []byte, results []plan.Result, llrs LLRs, masks Masks) error {
	p := r.job.Plan
	if code != nil || p == nil {
		if err := r.admit(code); err != nil {
			return err
		}
		p = code.Plan()
	}
	n := int(p.Size.N)
	if llrs.count%n != 0 {
		return fmt.Errorf("%d LLRs are not a whole number of frames of n = %d", llrs.count, n)
	}
	frames := llrs.count / n
	if err := r.checkOutput(p, frames, "frames", messages, results); err != nil {
		return err
	}
	r.job.Task, r.job.LLRType = plan.TaskDecode, llrs.kind
	return r.run(p, frames, llrs.data, n*llrs.kind.Bytes(), messages, results, masks)
}

// DecodeList decodes one frame and writes the whole final list.
func (r *Runner) DecodeList(messages []byte, results []plan.Result, llrs LLRs) (int, error) {
	p := r.job.Plan
	switch {
	case p == nil:
		return 0, errNoCode
	case p.NumSegments > 1:
		return 0, errors.New("a code with two segments has no single final list")
	case llrs.count != int(p.Size.N):
		return 0, fmt.Errorf("got %d LLRs, but the list is read out for one frame of n = %d", llrs.count, p.Size.N)
	}
	if err := r.checkOutput(p, r.options.ListSize, "paths", messages, results); err != nil {
		return 0, err
	}
	r.job.Task, r.job.LLRType, r.job.Paths = plan.TaskList, llrs.kind, 0
	err := r.run(p, 1, llrs.data, 0, messages, results, Masks{})
	return int(r.job.Paths), err
}

func (r *Runner) checkOutput(p *plan.Plan, count int, unit string, messages []byte, results []plan.Result) error {
	if want := count * r.bytes(p.Size.K); len(messages) != want {
		return fmt.Errorf("the message buffer has %d bytes, but %d %s of k = %d take %d", len(messages), count, unit, p.Size.K, want)
	}
	if results != nil && len(results) != count {
		return fmt.Errorf("there is room for %d results, but there are %d %s", len(results), count, unit)
	}
	return nil
}

func (r *Runner) bytes(bits uint32) int { return r.job.Settings.FrameBytes(bits) }

// sliceBits bounds the work of one kernel call, because the Go runtime cannot
// preempt assembly. It comes to about a millisecond.
const sliceBits = 1 << 20

func (r *Runner) run(p *plan.Plan, frames int, input unsafe.Pointer, stride int, output []byte, results []plan.Result, masks Masks) error {
	if (masks.Any || len(masks.Values) > 0) && p.MaskWidth == 0 {
		return errors.New("an RNTI was given, but the code is not a DCI")
	}
	if uint64(len(masks.Values)) > math.MaxUint32 {
		return fmt.Errorf("%d RNTIs are too many", len(masks.Values))
	}
	job := &r.job
	own := job.Plan
	defer func() { job.Plan, job.Input, job.Output, job.Results, job.Masks = own, nil, nil, nil, nil }()
	job.Plan, job.AnyMask = p, masks.Any
	job.Masks, job.MaskCount = unsafe.SliceData(masks.Values), uint32(len(masks.Values))

	slice := max(1, sliceBits/int(p.Size.Length*job.Settings.ListSize))
	for first := 0; first < frames; first += slice {
		job.Frames = uint32(min(slice, frames-first))
		job.Input = unsafe.Add(input, first*stride)
		job.Output = unsafe.Pointer(&output[first*(len(output)/frames)])
		if results != nil {
			job.Results = &results[first]
		}
		r.kernel.Run(job)
		if job.Status != plan.Done {
			return newFrameError(job, first, stride)
		}
	}
	return nil
}

// A FrameError reports a value that is not allowed in the input.
type FrameError struct {
	Frame   int    // counted from 0; the frames before it were processed
	Index   int    // the value's place in that frame
	Problem string // what is wrong with it
}

func (e *FrameError) Error() string {
	return fmt.Sprintf("frame %d, index %d: %s", e.Frame, e.Index, e.Problem)
}

func newFrameError(job *plan.Job, first, stride int) error {
	e := &FrameError{Frame: first + int(job.BadFrame), Index: int(job.BadIndex), Problem: "the LLR is NaN"}
	if job.Status == plan.BadBit {
		value := *(*byte)(unsafe.Add(job.Input, int(job.BadFrame)*stride+e.Index))
		e.Problem = fmt.Sprintf("a bit must be 0 or 1, not %d", value)
	}
	return e
}
