package plan

import "unsafe"

// StackBytes bounds the stack that a kernel uses for a job. The generator checks it.
const StackBytes = 8192

// A Job is one call to an executor. The caller has checked that the buffers
// hold Frames frames and that the workspace is large enough for the plan; the
// executor checks the values in them. _kernel/abi.h has the same struct for C.
type Job struct {
	Plan      *Plan
	Workspace unsafe.Pointer // aligned to 64 bytes
	Input     unsafe.Pointer // message bits or LLRs, with no alignment
	Output    unsafe.Pointer // codeword or message bits, with no alignment
	Results   *Result        // one for each frame or path; may be nil
	Masks     *uint16        // RNTIs to accept, or the one to encode with
	MaskCount uint32         // 0 means the plan's own mask
	Frames    uint32
	Task      Task
	LLRType   LLRType
	AnyMask   bool // accept every RNTI

	// Set by the executor.
	Status   Status
	BadFrame uint32 // the frames before it are done
	BadIndex uint32 // the value at fault in that frame
	Paths    uint32 // how many paths TaskList wrote

	Settings Settings
}

// Settings are the part of a job that stays the same for an encoder's or a
// decoder's whole life.
type Settings struct {
	ListSize      uint32
	CRCPaths      uint32 // 0 means the plan's default
	Arithmetic    Arithmetic
	Adaptive      bool
	Packed        bool
	Int8Certainty bool
	Capacity      Size // the largest plan that fits the workspace
	Scratch       Scratch
}

// MaxListSize is the most paths that a decoder keeps.
const MaxListSize = 1024

// FrameBytes returns how many bytes a frame of that many bits takes in a caller's buffer.
func (s *Settings) FrameBytes(bits uint32) int {
	if s.Packed {
		return int(bits+7) / 8
	}
	return int(bits)
}

// A Size is the measures of a plan that decide how much workspace it needs.
type Size struct {
	N, K   uint32 // transmitted bits and message bits of a frame
	Length uint32 // of the transform, which is never below MinLength
}

// Holds reports whether a workspace made for s serves a plan of the other size.
func (s Size) Holds(other Size) bool {
	return other.N <= s.N && other.K <= s.K && other.Length <= s.Length
}

// Scratch holds the offsets of the workspace's arrays, in bytes.
type Scratch struct {
	Message  uint32 // packed message, then a word for the CRC
	Codeword uint32 // packed codeword of one path
	Spare    uint32 // two more packed vectors of the transform's length
	Wire     uint32 // the frame as transmitted: packed bits, or quantised LLRs
	Sums     uint32 // wide sums of repeated LLRs, or the frame's exponents
	Channel  uint32 // LLRs by codeword position, for one frame or a batch
	Narrow   uint32 // the tree's LLRs while there is one path
	Wide     uint32 // the tree's LLRs, a lane for each path or frame
	Bits     uint32 // the tree's partial sums
	Maps     uint32 // each stage's record of which path came from which
	Batch    uint32 // not an offset: how many frames Channel has room for
}

// A Task is what a job does.
type Task uint8

// The tasks.
const (
	TaskEncode Task = iota
	TaskDecode
	TaskList // decode one frame and write every path of the final list
)

// An LLRType is the number format of a decoder's input.
type LLRType uint8

// The formats. Their values are those of polarfec.h.
const (
	Float32 LLRType = iota
	Float64
	Int16
	Int8
)

// Bytes returns the size of one value.
func (t LLRType) Bytes() int { return int([...]uint8{4, 8, 2, 1}[t]) }

// An Arithmetic is the number system of a decoder. Kernels run only Fixed.
type Arithmetic uint8

// The number systems.
const (
	Fixed Arithmetic = iota
	Float
	Exact
)

// A Status is the outcome of a job.
type Status uint8

// The outcomes.
const (
	Done   Status = iota
	BadBit        // a byte that is neither 0 nor 1
	BadLLR        // NaN
)

// A Result is the verdict on one frame or path. codec.Result and
// polarfec_result have the same layout.
type Result struct {
	Metric   float64
	Quality  float32
	Syndrome uint32
	OK       bool
	_        [7]byte
}
