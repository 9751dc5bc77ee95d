//go:build unix

package runner

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"unsafe"

	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/simd"
)

// A contender is a kernel, and the way to make it do a job whose memory is in some regions.
type contender struct {
	kernel plan.Kernel
	run    func(job *plan.Job, regions [][]byte)
}

func inThisProcess(kernel plan.Kernel) contender {
	return contender{kernel, func(job *plan.Job, _ [][]byte) { kernel.Run(job) }}
}

var contenders = sync.OnceValue(func() (all []contender) {
	if *replayers != "" {
		for program := range strings.SplitSeq(*replayers, ",") {
			all = append(all, startReplayer(program))
		}
		return all
	}
	for _, name := range simd.Names() {
		all = append(all, inThisProcess(must(FindKernel(name))))
	}
	return all
})

// A trial is a job without its memory.
type trial struct {
	setup  Setup
	job    plan.Job
	masks  []uint16
	plans  []*plan.Plan // of each frame if they are scattered
	inputs [][]byte     // of each frame
	values []byte       // frozen, of all frames
	genie  []byte
	wanted [plan.Buffers]bool // the optional outputs
}

// An outcome is everything that a job writes.
type outcome struct {
	outputs [len(outputRoles)]string
	status  string
}

var outputRoles = [...]int{plan.Output, plan.Results, plan.CodewordLLRs, plan.MessageLLRs, plan.ErrorProbability}

// strides returns the bytes that a frame takes in each output.
func (r trial) strides() [plan.Buffers]int {
	s, paths := &r.setup.Settings, 1
	output := s.FrameBytes(s.Capacity.K)
	switch r.job.Task {
	case plan.TaskEncode:
		output = s.FrameBytes(s.Capacity.N)
	case plan.TaskList:
		paths = int(s.ListSize)
	case plan.TaskDecisions:
		output = 4 * int(r.job.Plan.Size.Length-r.job.Plan.Shift)
	}
	return [plan.Buffers]int{
		plan.Output: paths * output, plan.Results: paths * int(unsafe.Sizeof(plan.Result{})),
		plan.CodewordLLRs: 4 * int(s.Capacity.N), plan.MessageLLRs: 4 * int(s.Capacity.K), plan.ErrorProbability: 4,
	}
}

// runGuarded runs a trial with every buffer against a page that faults, and a workspace full of rubbish.
func (r trial) runGuarded(t testing.TB, d dice, c contender) outcome {
	atStart := d.oneIn(4)
	var regions [][]byte
	var releases []func()
	defer func() {
		for _, release := range releases {
			release()
		}
	}()
	place := func(data []byte) unsafe.Pointer {
		buffer, release := guarded(t, data, atStart)
		regions, releases = append(regions, buffer), append(releases, release)
		return unsafe.Pointer(&buffer[0])
	}

	job, setup := r.job, r.setup
	if job.Task != plan.TaskEncode {
		setup = setup.on(c.kernel)
	}
	strides := r.strides()
	for _, role := range outputRoles {
		if data := place(make([]byte, len(r.inputs)*strides[role])); role == plan.Output || r.wanted[role] {
			job.Buffers[role] = plan.Buffer{Data: data, Stride: uintptr(strides[role])}
		}
	}
	if r.genie != nil {
		job.Buffers[plan.Genie] = plan.Buffer{Data: place(r.genie), Stride: uintptr(len(r.genie) / len(r.inputs))}
	}
	job.Buffers[plan.Input] = plan.Buffer{Data: place(slices.Concat(r.inputs...)), Stride: uintptr(len(r.inputs[0]))}
	if r.values != nil {
		job.Buffers[plan.FrozenValues] = plan.Buffer{Data: place(r.values), Stride: uintptr(len(r.values) / len(r.inputs))}
	}
	job.Settings, job.Frames = setup.Settings, uint32(len(r.inputs))
	job.Workspace = place(bytes.Repeat(d.bytes(plan.Alignment, 256), setup.WorkspaceBytes/plan.Alignment))
	if job.MaskCount = uint32(len(r.masks)); r.masks != nil {
		job.Masks = (*uint16)(place(bytesOf(&r.masks[0], 2*len(r.masks))))
	}
	placed := map[*plan.Plan]*plan.Plan{}
	for _, p := range append(r.plans, job.Plan) {
		if placed[p] == nil {
			placed[p] = (*plan.Plan)(place(bytesOf(p, int(p.Bytes))))
		}
	}
	job.Plan = placed[job.Plan]
	if r.plans != nil {
		frames := make([]plan.Frame, len(r.plans))
		for i, p := range r.plans {
			frames[i] = job.Frame(i)
			frames[i].Plan, frames[i].Buffers[plan.Input] = placed[p], place(r.inputs[i])
		}
		job.Scattered = (*plan.Frame)(place(bytesOf(&frames[0], len(frames)*int(unsafe.Sizeof(frames[0])))))
	}

	c.run(&job, regions)
	written := len(r.inputs)
	if job.Status == plan.Done {
		job.BadFrame = 0
	} else if r.plans != nil || setup.Settings.Soft {
		written = int(job.BadFrame) // later ones may have been decoded beside earlier ones
	}
	o := outcome{status: fmt.Sprintf("status %d at frame %d, index %d; %d paths", job.Status, job.BadFrame, job.BadIndex, job.Paths)}
	for i, role := range outputRoles {
		o.outputs[i] = string(regions[i][:written*strides[role]])
	}
	return o
}

func bytesOf[T any](first *T, count int) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(first)), count)
}

// compare fails unless every kernel does with a trial just what the Go executor does.
func (r trial) compare(t testing.TB, d dice) {
	r.setup.Settings.LowestFirst = d.oneIn(2)
	if p := r.job.Plan; r.plans == nil && r.job.Task != plan.TaskDecisions && p.NumSegments == 1 && p.Shift+p.InfoBits < p.Size.Length && d.oneIn(4) {
		r.values = slices.Concat(d.frames(&r.setup.Settings, len(r.inputs), p.Size.Length-p.Shift-p.InfoBits)...)
	}
	want := r.runGuarded(t, d, inThisProcess(goExecutor))
	for _, c := range contenders() {
		got := r.runGuarded(t, d, c)
		if got != want {
			t.Fatalf("%s differs on task %d, LLR type %d, %d frames\noptions %+v\nplan %+v\n got %s\n%.48x\nwant %s\n%.48x",
				c.kernel.Name(), r.job.Task, r.job.LLRType, len(r.inputs), r.setup.Options, *r.job.Plan,
				got.status, got.outputs, want.status, want.outputs)
		}
	}
}

func compareEncoders(t testing.TB, d dice, p *plan.Plan) {
	r := trial{setup: must(EncoderSetup(p.Size, d.oneIn(2), "portable")), job: plan.Job{Plan: p, Task: plan.TaskEncode}}
	if p.MaskWidth > 0 && d.oneIn(2) {
		r.masks = []uint16{uint16(d.IntN(1 << p.MaskWidth))}
	}
	r.inputs = d.frames(&r.setup.Settings, 1+d.IntN(3), p.Size.K)
	r.compare(t, d)
}

// compareDecoders decodes noisy codewords. Raw is written over the first.
func compareDecoders(t testing.TB, d dice, code *plan.Code, raw []byte) {
	p, codes := code.Plan(), []*plan.Code{code}
	listSize := pick(d, 1, 1, 2, 4, 8, 8, 16, 32, 1+d.IntN(8), 1+d.IntN(32), 33+d.IntN(100), pick(d, 33, 64, 65, 128), 33+d.IntN(992))
	listSize = min(listSize, max(40, 1<<17/int(p.Size.Length)))
	frames := 1 + d.IntN(2)
	if p.Size.Length <= 1024 && listSize <= 64 && d.oneIn(2) {
		frames = 1 + d.IntN(100/listSize+6)
	}
	r := trial{job: plan.Job{Plan: p, Task: plan.TaskDecode, LLRType: plan.LLRType(d.IntN(4))}}
	capacity, options := p.Size, d.options(p, listSize)
	switch {
	case p.NumSegments == 1 && options.Algorithm == "" && d.oneIn(5):
		r.job.Task = plan.TaskList
	case p.NumSegments == 1 && options.Algorithm == "" && listSize == 1 && d.oneIn(3):
		r.job.Task = plan.TaskDecisions
	case frames > 2 && options.Algorithm == "" && d.oneIn(3):
		other := d.code(8)
		size := other.Plan().Size
		codes, capacity = append(codes, other), plan.Size{N: max(capacity.N, size.N), K: max(capacity.K, size.K), Length: max(capacity.Length, size.Length)}
	case p.MaskWidth > 0 && d.oneIn(2):
		r.masks = pick(d, nil, []uint16{uint16(d.IntN(1 << p.MaskWidth))}, []uint16{0, uint16(p.Mask)})
		r.job.AnyMask = d.oneIn(2)
	}
	r.setup = must(DecoderSetup(capacity, options))
	for _, role := range outputRoles {
		r.wanted[role] = !d.oneIn(4) && (role == plan.Results || options.Soft && len(codes) == 1)
	}
	if r.job.Task == plan.TaskDecisions && d.oneIn(2) {
		r.genie = slices.Concat(d.frames(&r.setup.Settings, frames, p.Size.K)...)
	}

	for range frames {
		code := pick(d, codes...)
		size := SizeOf(code)
		codeword := make([]byte, size.N)
		if err := must(NewEncoder(code, size, false, "portable")).Encode(codeword, d.bytes(int(size.K), 2), nil); err != nil {
			t.Fatal(err)
		}
		if r.inputs = append(r.inputs, d.llrs(nil, codeword, r.job.LLRType)); len(codes) > 1 {
			r.plans = append(r.plans, code.Plan())
		}
	}
	for size := r.job.LLRType.Bytes(); size >= 4 && d.oneIn(8); {
		input := pick(d, r.inputs...)
		last := len(input)/size - 1
		copy(input[pick(d, 0, last, d.IntN(last+1))*size:], appendLLR(nil, math.NaN(), r.job.LLRType))
	}
	copy(r.inputs[0], raw)
	r.compare(t, d)
}

func compareOnRandomCode(t testing.TB, seed uint64, maxStages int, raw []byte) {
	defer func() {
		if t.Failed() {
			t.Log("seed", seed)
		}
	}()
	d := newDice(seed)
	code := d.code(maxStages)
	compareEncoders(t, d, code.Plan())
	compareDecoders(t, d, code, raw)
}

func needKernels(t testing.TB) {
	if len(contenders()) == 0 {
		t.Skip("SKIPPED: this build has no kernel to compare with the Go executor")
	}
}

func TestKernelsMatchTheGoExecutor(t *testing.T) {
	needKernels(t)
	codes := uint64(4000)
	if testing.Short() {
		codes = 600
	}
	for seed := range codes {
		maxStages := 11
		if seed%200 == 0 {
			maxStages = 17
		}
		compareOnRandomCode(t, seed, maxStages, nil)
	}
}

func FuzzKernels(f *testing.F) {
	needKernels(f)
	f.Add(uint64(1), []byte{0, 0, 0x80, 0x7f, 0, 0, 0x80, 0xff, 1, 0, 0x80, 0x7f})
	f.Add(uint64(2), bytes.Repeat([]byte{0, 0x80}, 200))
	f.Fuzz(func(t *testing.T, seed uint64, raw []byte) { compareOnRandomCode(t, seed, 9, raw) })
}
