package plan

import (
	"fmt"
	"math/bits"
	"slices"
	"unsafe"
)

// Compile checks a layout and builds its plan. It keeps the layout's slices.
// Every plan comes from here, so no executor ever meets an index out of range.
func Compile(layout Layout, origin any) (*Code, error) {
	return new(compiler).build(&Code{layout: layout, origin: origin})
}

type compiler struct {
	*Layout
	length int   // of the transform that executors run
	shift  int32 // where the mother code starts in it

	// In a Workshop, all this memory serves again.
	arena   *Arena
	block   []uint64   // the plan so far
	rows    [][]uint64 // a segment's parity checks
	trellis trellis
	rules   []Rule
	places  map[string]uint32 // of rules, by their bytes: a convolution repeats a few
}

// build gives a code the plan of its layout.
func (c *compiler) build(code *Code) (_ *Code, err error) {
	c.Layout = &code.layout
	if err := c.check(c.arena); err != nil {
		return nil, err
	}
	c.length = max(c.MotherLength, MinLength)
	c.shift = int32(c.length - c.MotherLength)
	if code.plan, err = c.compile(); err != nil {
		return nil, err
	}
	return code, nil
}

// compile writes the tables in the order that capi/nr_plan.c follows, which makes the same bytes for a 5G code.
func (c *compiler) compile() (*Plan, error) {
	k := 0
	for _, segment := range c.Segments {
		k += len(segment.Positions) - c.CRC.Width
	}
	infoBits := len(c.Segments[0].Positions)
	p := Plan{
		Size:        Size{N: uint32(c.N), K: uint32(k), Length: uint32(c.length)},
		Stages:      uint32(bits.TrailingZeros(uint(c.length))),
		Shift:       uint32(c.shift),
		Sent:        uint32(c.sent()),
		ListSize:    uint32(c.ListSize),
		Typical:     min(Int8Typical, largestTypical(c.sent())),
		MaxTypical:  largestTypical(c.sent()),
		InfoBits:    uint32(infoBits),
		CRCWidth:    uint32(c.CRC.Width),
		CRCPaths:    uint32(c.CRC.Paths),
		MaskWidth:   uint32(c.CRC.MaskWidth),
		Mask:        uint32(c.CRC.Mask),
		NumSegments: uint32(len(c.Segments)),
	}
	if c.Systematic {
		p.Systematic = 1
	}
	if c.CRC.ReflectBytes {
		p.CRCReflects = 1
	}
	transmit, grain := c.transmit()
	c.block = slices.Grow(c.block[:0], wordsFor[Plan](1)+len(transmit)/max(1, 2*grain)+len(c.Segments)*(c.length/4+64))
	reserve[Plan](c, 1)
	p.Transmit, p.Grain = c.storeTransmit(transmit, grain), uint32(grain)
	p.Shortened = store(c, c.pack(c.Shortened))
	p.CRCModulus, p.CRCInverse = c.CRC.modulus(), inverse(c.CRC.modulus())

	if c.Convolution > 1 {
		p.Convolution, p.Deconvolution = c.Convolution, inverse(c.Convolution)
		p.Unconvolved = store(c, c.unconvolved(c.pack(c.Segments[0].Positions)))
	}

	first := 0
	for i, segment := range c.Segments {
		var err error
		if p.Segments[i], err = c.compileSegment(segment, first, p.CRCWord()); err != nil {
			return nil, err
		}
		first += len(segment.Positions) - c.CRC.Width
	}
	p.Coset = store(c, c.pack(c.FrozenOnes))

	reserve[uint64](c, 3) // kernels read packed tables four words at a time
	p.Bytes = uint32(8 * len(c.block))
	whole := (*Plan)(unsafe.Pointer(&c.block[0]))
	*whole = p
	return whole, whole.finish()
}

// compileSegment compiles a segment whose message bits start at bit first of the packed message.
func (c *compiler) compileSegment(s Segment, first, crcWord int) (Block, error) {
	count, info := len(s.Positions)-c.CRC.Width, c.pack(s.Positions)
	m, err := c.machine(info, s.Parities)
	if err != nil {
		return Block{}, err
	}
	tree, rules := c.tree(info, m)
	block := Block{
		Moves:    store(c, c.moves(s.Positions, info, first, crcWord)),
		Info:     store(c, info),
		Tree:     store(c, tree),
		Terms:    store(c, c.CRC.terms(c.arena, first, count)),
		Checks:   store(c, c.checks(s.Parities)),
		Rules:    store(c, rules),
		TermWord: uint32(first / 64),
		CRCStart: c.CRC.ofZeros(count),
	}
	if len(rules) > 0 {
		block.StateBits = uint32(m.stateBits())
	}
	if c.Basis != nil {
		block.Generator = c.storeBasis(info)
		block.Inverse, _ = reserve[uint64](c, int(block.Generator.Count))
	}
	if c.Systematic && len(rules) > 0 {
		if len(s.Positions) > MaxMatrixBits/c.MotherLength {
			return Block{}, fmt.Errorf("in a systematic code with dynamic frozen bits, the %d information positions times the mother length %d must not pass %d",
				len(s.Positions), c.MotherLength, MaxMatrixBits)
		}
		block.Generator, _ = reserve[uint64](c, len(s.Positions)*len(info))
	}
	return block, nil
}

// storeBasis stores the rows with only their information positions.
func (c *compiler) storeBasis(info []uint64) Table[uint64] {
	table, rows := reserve[uint64](c, len(c.Basis)*len(info))
	for place, row := range c.Basis {
		for i, word := range row {
			rows[place*len(info)+i] = word << c.shift & info[i] // a code that is shifted is one word
		}
	}
	return table
}

// finish fills in the tables that take the rest of the plan to compute.
func (p *Plan) finish() error {
	for i := range p.NumSegments {
		var err error
		switch block := &p.Segments[i]; {
		case block.Inverse.Count > 0:
			err = p.invertBasis(block)
		case block.Generator.Count > 0:
			err = p.fillGenerator(block)
		}
		if err != nil {
			return err
		}
	}
	if coset := p.Coset.In(p); coset != nil {
		p.CosetOf(coset, make([]uint64, 2*len(coset)))
	}
	return nil
}

// reserve appends a table of zeros to the plan. Its values are valid until the next one.
func reserve[T any](c *compiler, count int) (table Table[T], values []T) {
	if count == 0 {
		return Table[T]{}, nil
	}
	at, words := len(c.block), wordsFor[T](count)
	c.block = slices.Grow(c.block, words)[:at+words]
	clear(c.block[at:])
	return Table[T]{Offset: uint32(8 * at), Count: uint32(count)}, unsafe.Slice((*T)(unsafe.Pointer(&c.block[at])), count)
}

func store[T any](c *compiler, values []T) Table[T] {
	table, room := reserve[T](c, len(values))
	copy(room, values)
	return table
}

// pack returns a set of the mother code's positions as a packed vector, or nil if it is empty.
func (c *compiler) pack(positions []int32) []uint64 {
	if len(positions) == 0 {
		return nil
	}
	words := Take[uint64](c.arena, c.length/64)
	for _, position := range positions {
		at := uint32(position + c.shift)
		words[at/64] |= 1 << (at % 64)
	}
	return words
}

// transmit returns the transmitted positions, or none if the codeword goes out as it is.
// Where positions come in fours, as on the 5G downlink, the grain is 4: an entry stands for four.
func (c *compiler) transmit() (positions []int32, grain int) {
	positions = c.Transmit
	if positions == nil {
		if c.shift == 0 && c.N == c.length {
			return nil, 0
		}
		positions = make([]int32, c.MotherLength)
		for i := range positions {
			positions[i] = int32(i)
		}
	}
	if inFours(positions) {
		return positions, 4
	}
	return positions, 1
}

func (c *compiler) storeTransmit(positions []int32, grain int) Table[uint32] {
	table, entries := reserve[uint32](c, len(positions)/max(1, grain))
	shift := c.shift
	for i := range entries {
		entries[i] = uint32(positions[i*grain] + shift)
	}
	return table
}

func inFours(positions []int32) bool {
	for ; len(positions) >= 4; positions = positions[4:] {
		if p := positions[0]; p%4 != 0 || [4]int32(positions) != [4]int32{p, p + 1, p + 2, p + 3} {
			return false
		}
	}
	return len(positions) == 0
}

// moves groups a segment's bits into as few moves as their order allows. The
// message bits start at bit first of the packed message.
func (c *compiler) moves(positions []int32, info []uint64, first, crcWord int) []Move {
	count := len(positions) - c.CRC.Width
	source := Take[int32](c.arena, c.length) // the message bit at each position
	for i, position := range positions {
		bit := first + i
		if i >= count {
			bit = 64*crcWord + i - count
		}
		source[position+c.shift] = int32(bit)
	}
	moves := Take[Move](c.arena, c.length/32+64)[:0]
	for word, rest := range info {
		open := Move{CodeWord: uint32(word)}
		for ; rest != 0; rest &= rest - 1 {
			bit := uint32(source[64*word+bits.TrailingZeros64(rest)])
			mask := uint64(1) << (bit % 64)
			if open.CodeMask != 0 && (open.MessageWord != bit/64 || open.MessageMask > mask) {
				moves, open = append(moves, open), Move{CodeWord: uint32(word)}
			}
			open.MessageWord = bit / 64
			open.MessageMask |= mask
			open.CodeMask |= rest & -rest
		}
		if open.CodeMask != 0 {
			moves = append(moves, open)
		}
	}
	return moves
}

func (c *compiler) checks(parities []Parity) []uint64 {
	table := Take[uint64](c.arena, len(parities)*(1+c.length/64))[:0]
	for _, parity := range parities {
		if len(parity.Sources) > 0 {
			table = append(append(table, uint64(parity.Position+c.shift)), c.pack(parity.Sources)...)
		}
	}
	return table
}

// largestTypical bounds the scale of fixed-point LLRs. Where the tree still has to decide, noise
// dominates its sums, so they grow like the square root of their length and not like the length.
// This leaves them room in 16 bits, and keeps a certain bit worth at least 32 typical ones.
func largestTypical(sent int) int32 {
	stages := bits.Len(uint(sent - 1))
	return int32(min(9, 15-(stages+1)/2))
}
