// Package plan compiles a code into a plan: one flat, immutable block of memory
// with no pointers, which tells an executor all it needs to encode or decode a
// frame. The format is private to this module and may change in any release.
package plan

// Limits on a code. Callers check them before they allocate anything large.
const (
	MaxMotherLength = 1 << 20
	MaxLength       = 1 << 22 // transmitted bits
	MaxRepeats      = 1 << 15 // of one bit, so that the sum of its LLRs fits 32 bits
	MaxSegments     = 2
	MaxMemory       = 63 // of a convolution
	// MaxStateBits bounds the parity checks that are open at one position, once their spans are minimal.
	MaxStateBits = 1024
	// MaxMatrixBits bounds the matrices of a code with dynamic frozen bits: the mother length
	// times the parity checks, and in the systematic form times the information positions.
	MaxMatrixBits = 1 << 24
)

// A Layout says where every bit of a code goes. Constructions, rate matching
// and the 5G rules all end in one.
type Layout struct {
	// N counts transmitted bits. Those that the segments leave over are sent as 0.
	N int
	// MotherLength is the length of one segment's transform, a power of two.
	MotherLength int
	// Segments share out the message in order. Each is coded alone.
	Segments []Segment
	// Transmit gives the codeword position of each bit that a segment sends. A
	// position may repeat or be missing. Nil sends the codeword as it is.
	Transmit []int32
	// Shortened lists the missing positions whose value the frozen bits fix. The
	// other missing ones are punctured.
	Shortened []int32
	// FrozenOnes lists the frozen positions that hold 1, or that add 1 to their parity.
	FrozenOnes []int32
	// Convolution makes a PAC code: the bits are placed in v, and u is v times this polynomial,
	// whose coefficient c_i is bit i. At a Shortened position u is v. 0 means 1.
	Convolution uint64
	// Systematic puts the bits at their positions of the codeword, not of u.
	Systematic bool
	// Basis, unless it is nil, has the rows of a generator matrix as packed u. The bit that would
	// stand at the i-th information position, in increasing order, adds row i instead.
	Basis [][]uint64
	CRC   CRC
	// ListSize is that of a decoder that names none. 0 means 1.
	ListSize int
}

// A Segment is one polar codeword of a frame.
type Segment struct {
	// Positions holds the position of each message bit, then of each CRC bit.
	// Any order will do, so this is also the interleaver.
	Positions []int32
	Parities  []Parity
}

// A Parity is a frozen bit whose value is the XOR of earlier bits of u.
type Parity struct {
	Position int32
	Sources  []int32 // members of Segment.Positions, all below Position
}

// A CRC is the check on each segment. The zero value is no check.
type CRC struct {
	Width        int
	Polynomial   uint32 // without its top term
	Start        uint32 // the register's first value
	Xor          uint32 // is added to the remainder, highest term in the top bit
	ReflectBytes bool   // each 8 message bits, and those left over, enter the register last first
	Padding      int    // zeros after the message that are checked but not sent
	MaskWidth    int    // how many of the last CRC bits an RNTI masks
	Mask         uint16 // the RNTI of calls that name none
	Paths        int    // how many paths a decoder tries by default; 0 is all
}

// A Code is a compiled layout. The public codec.Code has the same underlying
// type, so packages of this module convert between the two and users see
// nothing of the plan.
type Code struct {
	plan   *Plan
	layout Layout
	origin any
}

// Plan returns the compiled form.
func (c *Code) Plan() *Plan { return c.plan }

// Layout returns what was compiled. It must not be changed.
func (c *Code) Layout() *Layout { return &c.layout }

// Origin returns the value given to Compile, from which the code can be built again.
func (c *Code) Origin() any { return c.origin }
