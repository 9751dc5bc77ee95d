package codec

import (
	"unsafe"

	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/runner"
)

// DecoderOptions configure a Decoder. The zero value is successive cancellation (SC).
type DecoderOptions struct {
	// ListSize is the number of paths, up to 1024. 1 means SC, and so does 0, unless
	// the code has a [Config.DesignListSize].
	ListSize int `json:"list_size"`
	// Adaptive tries SC, then a list of 8 if ListSize is larger, then ListSize, and
	// stops when the CRC passes. In "fixed" arithmetic, lists of 32 and 128 come
	// before the last where they are at most half of it. With a CRC of 8 bits or
	// fewer, false alarms make it lose many more frames than the full list.
	Adaptive bool `json:"adaptive,omitempty"`
	// Arithmetic is "fixed" (min-sum in 16 bits on the kernels, the default),
	// "float" (min-sum in float64) or "exact" (float64 with the true check-node
	// rule, which needs true LLRs).
	Arithmetic string `json:"arithmetic,omitempty"`
	// CRCPaths tries the CRC on only that many of the best paths, which bounds
	// false alarms. 0 means the code's default: 8 for 5G codes, otherwise all.
	CRCPaths int `json:"crc_paths,omitempty"`
	// Int8Certainty reads an int8 of ±127 or -128 as ±Inf, as srsRAN Project does.
	// Leave it off if such values are merely clipped.
	Int8Certainty bool `json:"int8_certainty,omitempty"`
	// Packed gives eight bits a byte, as in [EncoderOptions].
	Packed bool `json:"-"`
	// Kernel is one of [Kernels]. Empty means [Kernel]. All give the same results.
	Kernel string `json:"-"`
	// BitOrder is that of packed bits, as in [EncoderOptions].
	BitOrder string `json:"bit_order,omitempty"`
	// Algorithm is "list" (the default, which includes SC), "scan" (soft
	// cancellation) or "bp" (belief propagation). The last two are baselines:
	// they lose more frames than a short list, and take no dynamic frozen bits.
	Algorithm string `json:"algorithm,omitempty"`
	// Iterations is that of "scan" or "bp", up to 1000. 0 means 1 for "scan" and 20 for "bp".
	Iterations int `json:"iterations,omitempty"`
	// AllIterations keeps "bp" from stopping as soon as its decisions form a codeword.
	AllIterations bool `json:"all_iterations,omitempty"`
	// Soft makes a decoder for [DecodeSoft]. That needs true LLRs.
	Soft bool `json:"soft,omitempty"`
	// LLRScale is the true LLR that an input of 1 stands for. It matters to soft output
	// and to "exact" arithmetic. 0 means 1, but soft output from integers must state it.
	LLRScale float64 `json:"llr_scale,omitempty"`
}

// A Decoder is the scratch memory with which one goroutine decodes.
type Decoder runner.Decoder

// NewDecoder returns a decoder for the code.
func (c *Code) NewDecoder(options DecoderOptions) (*Decoder, error) {
	code := (*plan.Code)(c)
	r, err := runner.NewDecoder(code, runner.SizeOf(code), runner.Options(options))
	return (*Decoder)(r), err
}

// Options returns the decoder's options, with ListSize, Arithmetic, Kernel and Iterations filled in.
func (d *Decoder) Options() DecoderOptions { return DecoderOptions((*runner.Decoder)(d).Options()) }

// SetCode switches to another code, at no cost. The code must be no larger
// than the one for which the decoder was made.
func (d *Decoder) SetCode(code *Code) error {
	return (*runner.Decoder)(d).SetCode((*plan.Code)(code))
}

// LLR is the types that hold ln(P(0)/P(1)). Positive means 0, zero is an
// erasure and ±Inf is certainty. Only soft output and "exact" arithmetic care about the scale.
type LLR interface {
	~float32 | ~float64 | ~int16 | ~int8
}

// A Result is the verdict on one decoded frame.
type Result struct {
	// Metric is the sum of |LLR| over the positions where the decoded codeword
	// contradicts the input, in the input's units. Lower is better. With "fixed"
	// arithmetic it is exact only up to quantisation and saturation.
	Metric float64
	// Quality is 1 if the codeword contradicts nothing, and near or below 0 if
	// it fits no better than the best codeword would fit pure noise.
	Quality float32
	// Syndrome is the CRC of the decoded message XOR the decoded CRC bits. It is
	// 0 when an unmasked CRC passes, and the RNTI when a DCI does. A frame that is not
	// OK never has the syndrome of a pass.
	Syndrome uint32
	// OK says that the CRC passed, or that there is none. A frame with fewer
	// than k LLRs that are not erasures is never OK.
	OK bool
	_  [7]byte
}

// Decode turns any whole number of frames, n LLRs each, into as many messages,
// k bits each, and as many results unless results is nil. The outputs may be
// longer. A failed CRC is not an error: the best path is returned and is not
// OK. SC, short lists and adaptive decoders are faster on a batch than on single
// frames, with the same results. Decode does not allocate.
func Decode[T LLR](d *Decoder, messages []byte, results []Result, llrs []T) error {
	return (*runner.Decoder)(d).Decode(messages, planResults(results), runner.LLRsOf(llrs))
}

// DecodeWithFrozen is Decode for the frames of [Encoder.EncodeWithFrozen], and takes the same frozen values.
func DecodeWithFrozen[T LLR](d *Decoder, messages []byte, results []Result, llrs []T, frozenValues []byte) error {
	values := runner.FrozenValues{Bits: frozenValues, Given: true}
	return (*runner.Decoder)(d).DecodeWith(messages, planResults(results), runner.LLRsOf(llrs), values, nil)
}

// DecodeList decodes whole frames and writes every path of each one's final list,
// best metric first. The buffers have room for ListSize paths of each frame; a code
// with fewer codewords than that fills only the first. Adaptive and CRCPaths do not apply.
func DecodeList[T LLR](d *Decoder, messages []byte, results []Result, llrs []T) (paths int, err error) {
	return (*runner.Decoder)(d).DecodeList(messages, planResults(results), runner.LLRsOf(llrs))
}

func planResults(results []Result) []plan.Result {
	return unsafe.Slice((*plan.Result)(unsafe.Pointer(unsafe.SliceData(results))), len(results))
}

// A FrameError reports a NaN, or a byte that is neither 0 nor 1. The frames
// before it were processed.
type FrameError = runner.FrameError

// Kernel returns the kernel that is used by default: "avx512", "avx2", "sse4",
// "neon" or "portable". It is the best that this CPU has, unless the environment
// variable POLARFEC_KERNEL names another. One that the CPU lacks is an error.
func Kernel() (string, error) {
	kernel, err := runner.FindKernel("")
	return kernel.Name(), err
}

// Kernels returns the kernels that this CPU can run, best first.
func Kernels() []string { return runner.KernelNames() }
