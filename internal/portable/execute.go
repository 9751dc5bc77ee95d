// Package portable is the Go executor. It runs on any CPU, and defines every
// result of the SIMD kernels.
package portable

import (
	"unsafe"

	"github.com/polarfec/polarfec/internal/plan"
)

// Execute does a job in Go. With fixed arithmetic it is the definition of what
// the kernels compute, down to how ties fall.
func Execute(job *plan.Job) {
	p, at := job.Plan, &job.Settings.Scratch
	words := int(p.Size.Length) / 64
	e := executor{
		job:      job,
		plan:     p,
		message:  scratch[uint64](job, at.Message, p.CRCWord()+1),
		codeword: scratch[uint64](job, at.Codeword, words),
		spare:    scratch[uint64](job, at.Spare, 2*words),
	}
	job.Status = plan.Done
	for frame := range int(job.Frames) {
		var bad int
		status := plan.BadLLR
		if job.Task == plan.TaskEncode {
			bad, status = e.encode(frame), plan.BadBit
		} else {
			bad = e.decode(frame)
		}
		if bad >= 0 {
			job.Status, job.BadFrame, job.BadIndex = status, uint32(frame), uint32(bad)
			return
		}
	}
}

// An executor is a job with its packed vectors at hand.
type executor struct {
	job                      *plan.Job
	plan                     *plan.Plan
	message, codeword, spare []uint64
}

func scratch[T any](job *plan.Job, offset uint32, count int) []T {
	return unsafe.Slice((*T)(unsafe.Add(job.Workspace, offset)), count)
}

// frameOf returns one frame of a caller's buffer of bits.
func (e *executor) frameOf(buffer unsafe.Pointer, frame int, bits uint32) []byte {
	size := e.job.Settings.FrameBytes(bits)
	return unsafe.Slice((*byte)(unsafe.Add(buffer, frame*size)), size)
}

// llrs returns count of the input's LLRs, from the first.
func (e *executor) llrs(first, count int) llrSlice {
	return llrSlice{unsafe.Add(e.job.Input, first*e.job.LLRType.Bytes()), count, e.job.LLRType}
}

// position returns the codeword position of a segment's i-th transmitted bit.
func position(transmit []uint32, grain uint32, i int) int {
	switch grain {
	case 0:
		return i
	case 1:
		return int(transmit[i])
	}
	return int(transmit[i/4]) + i%4
}
