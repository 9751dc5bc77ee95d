package plan

import "unsafe"

const (
	// MinLength is the shortest transform that executors run. A shorter code
	// becomes the tail of one this long, so that no loop needs a remainder.
	MinLength = 64
	// LeafStage is log2 of the largest leaf that forks: its bits fill one lane.
	LeafStage = 4
	// Int8Typical is the highest Plan.Typical. Full-scale int8 values are that large already.
	Int8Typical = 6
)

// A Plan is the header of a block of Bytes bytes. Its tables follow it in the
// same block, so a copy of the block works anywhere. Packed vectors hold
// position i in bit i%64 of word i/64. _kernel/abi.h has the same structs for C.
type Plan struct {
	Bytes         uint32
	Size          Size
	Stages        uint32 // log2 of Size.Length
	Shift         uint32 // where the mother code starts in the transform
	Sent          uint32 // bits that each segment transmits
	Grain         uint32 // how many neighbouring positions a Transmit entry stands for
	ListSize      uint32 // of a decoder that names none; 0 means 1
	Typical       int32  // log2 of the magnitude to which a frame's typical LLR is scaled
	MaxTypical    int32  // how far that may rise if much of the frame is far weaker
	InfoBits      uint32 // message and CRC bits of a segment
	Systematic    uint32 // 0 or 1
	CRCWidth      uint32
	CRCReflects   uint32 // 1 if each byte of the message enters the CRC last bit first
	CRCPaths      uint32
	MaskWidth     uint32
	Mask          uint32
	CRCModulus    uint64        // the polynomial, reflected, with both end terms
	CRCInverse    uint64        // of CRCModulus, modulo y^64
	Convolution   uint64        // c_i in bit i; 0 if there is none
	Deconvolution uint64        // its inverse, modulo y^64
	Unconvolved   Table[uint64] // packed: the inputs that shortening fixes, where u is v; empty if none
	Transmit      Table[uint32]
	Shortened     Table[uint64] // packed; empty if none
	Coset         Table[uint64] // packed: added to every codeword; empty if all frozen bits are 0
	NumSegments   uint32
	Segments      [MaxSegments]Block
}

// A Block is the compiled form of a Segment.
type Block struct {
	Tree      Table[Node]
	Info      Table[uint64] // packed: the positions that are not frozen
	Moves     Table[Move]
	Terms     Table[Term]
	Checks    Table[uint64] // for each parity bit: its position, then its sources, packed
	Generator Table[uint64] // with a Basis, or systematic with dynamic frozen bits: a packed codeword for each information position
	Inverse   Table[uint64] // with a Basis: for each information position of u, the packed bits that it stands for
	Rules     Table[Rule]
	StateBits uint32 // of each path; 0 if no frozen bit is dynamic
	TermWord  uint32 // the message word of the first Term
	CRCStart  uint32 // the CRC of an all-zero message
}

// A Table locates an array inside a plan.
type Table[T any] struct{ Offset, Count uint32 }

// In returns the array, which must not be changed.
func (t Table[T]) In(p *Plan) []T {
	if t.Count == 0 {
		return nil
	}
	return unsafe.Slice((*T)(unsafe.Add(unsafe.Pointer(p), t.Offset)), t.Count)
}

// CRCWord is the word after the packed message, where the CRC bits go.
func (p *Plan) CRCWord() int { return Words(int(p.Size.K)) }

// Words is how many words hold that many packed bits.
func Words(bits int) int { return (bits + 63) / 64 }

// A Move pairs some bits of one message word with as many bits of one word of
// u, in order. Placement, interleaving and segmentation are all lists of moves.
type Move struct {
	MessageMask, CodeMask uint64
	MessageWord, CodeWord uint32
}

// A Term is one message word's share of a CRC: the carry-less product of the
// masked word and Factor. One reduction of the sum of all terms gives the CRC.
type Term struct{ Mask, Factor uint64 }

// StateWords returns how many words of 16 bits hold a path's state.
func (b *Block) StateWords() int { return int(b.StateBits+15) / 16 }

// A Rule is how one word of a path's state bears on a leaf. A leaf has one for each word.
//
// In every kind of leaf the frozen bits come first, so their values are known on entry. They add
// an offset to the leaf's word. A decoder flips its LLRs there, decodes the plain leaf, and adds
// the offset back. The next state is linear in the old one and in the word that results.
type Rule struct {
	Offset LinearMap // from the state
	Keep   LinearMap // from the state to the next one
	Add    LinearMap // from the leaf's word to the next state
}

// A LinearMap takes 16 bits to 16, by a table for each three. A table is one shuffle in a kernel.
type LinearMap [6][8]uint16

// Of returns the image of a word.
func (m *LinearMap) Of(word uint16) (image uint16) {
	for i := 0; word != 0; i, word = i+1, word>>3 {
		image ^= m[i][word&7]
	}
	return image
}

// A Node is a subtree of the decoding tree. A Tree lists them in preorder.
type Node uint32

// A Kind is the pattern of frozen bits in a Node.
type Kind uint32

// The kinds. Only the first four occur above LeafStage.
const (
	// Split has no pattern; both children follow.
	Split Kind = iota
	// Rate0Left has a frozen left half; only the right child follows.
	Rate0Left
	// Rate0 has no information bit.
	Rate0
	// Rate1 has no frozen bit. Above LeafStage both children follow, in Arg
	// nodes, for a list decoder that finds it has to fork here.
	Rate1
	// Rep has one information bit, the last, which its codeword repeats.
	Rep
	// SPC, the single parity check, has one frozen bit, the first. Its codewords have even weight.
	SPC
)

// KindBits is how many of a Node's bits hold its Kind.
const KindBits = 3

// Kind returns the node's pattern.
func (n Node) Kind() Kind { return Kind(n & (1<<KindBits - 1)) }

// Arg returns a number whose meaning above LeafStage the Kind gives. In a leaf that dynamic
// frozen bits bear on, it is 1 more than the place of the leaf's rules. Otherwise it is 0.
func (n Node) Arg() uint32 { return uint32(n >> KindBits) }
