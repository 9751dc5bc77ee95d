package runner

import (
	"fmt"
	"slices"

	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/portable"
)

// Limits on a decoder, which keep a workspace under 400 MB.
const (
	MaxListSize      = plan.MaxListSize
	MaxFixedListSize = portable.MaxFixedListSize
	MaxListArea      = 1 << 25 // mother length times list size
)

// Alignment is that of a workspace and of each array in it.
const Alignment = 64

const (
	batchFrames    = 32      // frames that SC decodes side by side
	maxBatchLength = 1 << 15 // above this a batch no longer fits the caches
)

// A Setup is all that Go or C needs to own an encoder or a decoder: allocate
// the workspace, copy Settings into a job, and call the kernel.
type Setup struct {
	Settings       plan.Settings
	WorkspaceBytes int
	Kernel         plan.Kernel
	Options        Options // with the defaults filled in
}

var arithmetics = []string{plan.Fixed: "fixed", plan.Float: "float", plan.Exact: "exact"}

// EncoderSetup lays out an encoder for codes up to the given size.
func EncoderSetup(capacity plan.Size, packed bool, kernelName string) (Setup, error) {
	s, err := newSetup(capacity, Options{ListSize: 1, Packed: packed, Kernel: kernelName})
	if err != nil {
		return Setup{}, err
	}
	s.Settings.Scratch.Wire = s.reserve(8 * plan.Words(int(capacity.N)))
	return s, nil
}

// DecoderSetup checks the options and lays out a decoder for codes up to the given size.
func DecoderSetup(capacity plan.Size, o Options) (Setup, error) {
	if o.ListSize == 0 {
		o.ListSize = 1
	}
	if o.Arithmetic == "" {
		o.Arithmetic = "fixed"
		if o.ListSize > MaxFixedListSize {
			o.Arithmetic = "float"
		}
	}
	arithmetic := slices.Index(arithmetics, o.Arithmetic)
	switch {
	case arithmetic < 0:
		return Setup{}, fmt.Errorf("unknown arithmetic %q: choose fixed, float or exact", o.Arithmetic)
	case o.ListSize < 1 || o.ListSize > MaxListSize:
		return Setup{}, fmt.Errorf("list size %d is outside 1 to %d", o.ListSize, MaxListSize)
	case o.ListSize > MaxFixedListSize && arithmetic == int(plan.Fixed):
		return Setup{}, fmt.Errorf("list size %d is above %d, the limit of fixed arithmetic: use float", o.ListSize, MaxFixedListSize)
	case o.ListSize*int(capacity.Length) > MaxListArea:
		return Setup{}, fmt.Errorf("list size %d times mother length %d is above the limit of %d", o.ListSize, capacity.Length, MaxListArea)
	case o.CRCPaths < 0:
		return Setup{}, fmt.Errorf("the number of CRC paths, %d, is negative", o.CRCPaths)
	}
	s, err := newSetup(capacity, o)
	if err != nil {
		return Setup{}, err
	}
	s.Settings.Arithmetic = plan.Arithmetic(arithmetic)
	if s.Settings.Arithmetic == plan.Fixed {
		s.reserveFixed()
	} else {
		s.Kernel = goExecutor
		s.reserveFloat()
	}
	s.Options.Kernel = s.Kernel.Name()
	return s, nil
}

func newSetup(capacity plan.Size, o Options) (Setup, error) {
	if capacity == (plan.Size{}) {
		return Setup{}, errNoCode
	}
	kernel, err := FindKernel(o.Kernel)
	if err != nil {
		return Setup{}, err
	}
	s := Setup{Kernel: kernel, Options: o, Settings: plan.Settings{
		ListSize:      uint32(o.ListSize),
		CRCPaths:      uint32(min(o.CRCPaths, o.ListSize)),
		Adaptive:      o.Adaptive,
		Packed:        o.Packed,
		Int8Certainty: o.Int8Certainty,
		Capacity:      capacity,
	}}
	packed := max(Alignment, int(capacity.Length)/8)
	s.Settings.Scratch.Message = s.reserve(8*plan.Words(int(capacity.K)) + 8)
	s.Settings.Scratch.Codeword = s.reserve(packed)
	s.Settings.Scratch.Spare = s.reserve(2 * packed)
	return s, nil
}

// reserve adds an array to the workspace and returns its offset. Kernels work
// in whole vectors, so they may use the padding up to the next multiple of Alignment.
func (s *Setup) reserve(bytes int) uint32 {
	offset := s.WorkspaceBytes
	s.WorkspaceBytes += (bytes + Alignment - 1) &^ (Alignment - 1)
	return uint32(offset)
}

func (s *Setup) reserveFixed() {
	n, length := int(s.Settings.Capacity.N), int(s.Settings.Capacity.Length)
	lanes, batch := lanesFor(s.Options.ListSize), 1
	if (s.Options.ListSize == 1 || s.Options.Adaptive) && length <= maxBatchLength {
		lanes, batch = batchFrames, batchFrames
	}
	at := &s.Settings.Scratch
	at.Batch = uint32(batch)
	at.Maps = s.reserve(Alignment * maxStages)
	at.Wire = s.reserve(2 * (n + Alignment))
	at.Sums = s.reserve(max(4*length, n+Alignment))
	at.Channel = s.reserve((2*length + Alignment) * batch)
	at.Narrow = s.reserve(2 * length)
	at.Bits = s.reserve(lanes * length / 8 * min(batch, 2))
	at.Wide = s.reserve(2 * lanes * length * min(batch, 2))
}

func (s *Setup) reserveFloat() {
	paths, length := s.Options.ListSize, int(s.Settings.Capacity.Length)
	at := &s.Settings.Scratch
	at.Maps = s.reserve(2 * 2 * paths * (maxStages + 1))
	at.Sums = s.reserve(3 * paths * portable.FloatPathBytes)
	at.Channel = s.reserve(8 * length)
	at.Bits = s.reserve(3 * paths * length)
	at.Wide = s.reserve(8 * paths * length)
}

// lanesFor returns how many lanes a row has for a list size.
func lanesFor(listSize int) int {
	if listSize == 1 {
		return 1
	}
	lanes := 8
	for lanes < listSize {
		lanes *= 2
	}
	return lanes
}

const maxStages = 20
