//go:build unix

package runner

import (
	"bytes"
	"flag"
	"fmt"
	"math"
	"strings"
	"testing"
	"unsafe"

	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/simd"
)

// An outcome is everything that a job writes.
type outcome struct {
	output, results []byte
	status          string
}

// runGuarded runs a job with every buffer against a page that faults, and a workspace full of rubbish.
func runGuarded(t testing.TB, d dice, kernel plan.Kernel, setup Setup, job plan.Job, input []byte, outputBytes, results int) outcome {
	atStart := d.oneIn(4)
	var releases []func()
	defer func() {
		for _, release := range releases {
			release()
		}
	}()
	place := func(data []byte) []byte {
		buffer, release := guarded(t, data, atStart)
		releases = append(releases, release)
		return buffer
	}
	output, verdicts := place(make([]byte, outputBytes)), place(make([]byte, max(1, results)*int(unsafe.Sizeof(plan.Result{}))))
	job.Settings = setup.Settings
	job.Plan = (*plan.Plan)(unsafe.Pointer(&place(unsafe.Slice((*byte)(unsafe.Pointer(job.Plan)), job.Plan.Bytes))[0]))
	job.Workspace = unsafe.Pointer(&place(bytes.Repeat(d.bytes(Alignment, 256), setup.WorkspaceBytes/Alignment))[0])
	job.Input, job.Output = unsafe.Pointer(&place(input)[0]), unsafe.Pointer(&output[0])
	if results > 0 {
		job.Results = (*plan.Result)(unsafe.Pointer(&verdicts[0]))
	}
	kernel.Run(&job)
	status := fmt.Sprintf("status %d at frame %d, index %d; %d paths", job.Status, job.BadFrame, job.BadIndex, job.Paths)
	return outcome{bytes.Clone(output), bytes.Clone(verdicts), status}
}

// compareKernels fails unless every kernel does with a job just what the Go executor does.
func compareKernels(t testing.TB, d dice, setup Setup, job plan.Job, input []byte, outputBytes, results int) {
	want := runGuarded(t, d, goExecutor, setup, job, input, outputBytes, results)
	for _, name := range simd.Names() {
		kernel := must(FindKernel(name))
		got := runGuarded(t, d, kernel, setup, job, input, outputBytes, results)
		if got.status != want.status || !bytes.Equal(got.output, want.output) || !bytes.Equal(got.results, want.results) {
			t.Fatalf("%s differs on task %d, LLR type %d, %d frames\noptions %+v\nplan %+v\n got %s\n%.96x\n%.96x\nwant %s\n%.96x\n%.96x",
				name, job.Task, job.LLRType, job.Frames, setup.Options, *job.Plan,
				got.status, got.output, got.results, want.status, want.output, want.results)
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func compareEncoders(t testing.TB, d dice, p *plan.Plan) {
	setup := must(EncoderSetup(p.Size, d.oneIn(2), "portable"))
	job := plan.Job{Plan: p, Task: plan.TaskEncode, Frames: uint32(1 + d.IntN(3))}
	if p.MaskWidth > 0 && d.oneIn(2) {
		job.Masks, job.MaskCount = new(uint16(d.IntN(1<<p.MaskWidth))), 1
	}
	values := 2
	if setup.Settings.Packed {
		values = 256
	}
	input := d.bytes(int(job.Frames)*setup.Settings.FrameBytes(p.Size.K), values)
	if d.oneIn(8) {
		input[d.IntN(len(input))] = pick[byte](d, 2, 128, 255)
	}
	compareKernels(t, d, setup, job, input, int(job.Frames)*setup.Settings.FrameBytes(p.Size.N), 0)
}

// compareDecoders decodes noisy codewords, over which raw is written.
func compareDecoders(t testing.TB, d dice, code *plan.Code, raw []byte) {
	p := code.Plan()
	setup := must(DecoderSetup(p.Size, Options{
		ListSize: pick(d, 1, 1, 2, 4, 8, 8, 16, 32, 1+d.IntN(32)), Adaptive: d.oneIn(4), CRCPaths: pick(d, 0, 0, 1, 5),
		Int8Certainty: d.oneIn(2), Packed: d.oneIn(2), Kernel: "portable",
	}))
	job := plan.Job{Plan: p, Task: plan.TaskDecode, LLRType: plan.LLRType(d.IntN(4)), Frames: uint32(1 + d.IntN(2))}
	if setup.Settings.Scratch.Batch > 1 && p.Size.Length <= 1024 && d.oneIn(2) {
		job.Frames = uint32(1 + d.IntN(80/setup.Options.ListSize+10))
	}
	outputs := int(job.Frames)
	if p.NumSegments == 1 && d.oneIn(3) {
		job.Task, job.Frames, outputs = plan.TaskList, 1, setup.Options.ListSize
	} else if p.MaskWidth > 0 && d.oneIn(2) {
		masks := []uint16{uint16(d.IntN(1 << p.MaskWidth)), uint16(p.Mask)}
		job.Masks, job.MaskCount, job.AnyMask = &masks[0], uint32(d.IntN(3)), d.oneIn(2)
	}

	var input []byte
	encoder, codeword := must(NewEncoder(code, p.Size, false, "portable")), make([]byte, p.Size.N)
	for range job.Frames {
		if err := encoder.Encode(codeword, d.bytes(int(p.Size.K), 2), nil); err != nil {
			t.Fatal(err)
		}
		input = d.llrs(input, codeword, job.LLRType)
	}
	if size := job.LLRType.Bytes(); size >= 4 && d.oneIn(8) {
		last := len(input)/size - 1
		copy(input[pick(d, 0, last, d.IntN(last+1))*size:], appendLLR(nil, math.NaN(), job.LLRType))
	}
	copy(input, raw)
	compareKernels(t, d, setup, job, input, outputs*setup.Settings.FrameBytes(p.Size.K), pick(d, outputs, outputs, outputs, 0))
}

func compareOnRandomCode(t testing.TB, seed uint64, maxStages int, raw []byte) {
	defer func() {
		if t.Failed() {
			t.Log("seed", seed)
		}
	}()
	d := newDice(seed)
	code := must(plan.Compile(d.layout(maxStages), nil))
	compareEncoders(t, d, code.Plan())
	compareDecoders(t, d, code, raw)
}

func TestKernelsMatchTheGoExecutor(t *testing.T) {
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
	f.Add(uint64(1), []byte{0, 0, 0x80, 0x7f, 0, 0, 0x80, 0xff, 1, 0, 0x80, 0x7f})
	f.Add(uint64(2), bytes.Repeat([]byte{0, 0x80}, 200))
	f.Fuzz(func(t *testing.T, seed uint64, raw []byte) { compareOnRandomCode(t, seed, 9, raw) })
}

var expected = flag.String("kernels", "", "the kernels that this CPU must offer, as avx2,portable")

// The comparisons above are empty on a CPU with no kernel, and an emulator's CPU is known.
func TestDispatch(t *testing.T) {
	got := strings.Join(KernelNames(), ",")
	t.Log("kernels:", got)
	if *expected != "" && got != *expected || !strings.HasSuffix(got, "portable") {
		t.Errorf("the kernels are %s, not %s", got, *expected)
	}
}
