package nr

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/polarfec/polarfec/codec"
)

type transmission struct {
	rnti    uint16
	payload []byte
}

// newSlot returns 44 candidates of noise, with a DCI at 6 dB in two of them.
func newSlot(random *rand.Rand, sizes ...int) ([]Candidate[float32], map[int]transmission) {
	var slot []Candidate[float32]
	for level, count := range []int{12, 12, 10, 6, 4} {
		for range count {
			code := must(DCI(sizes[len(slot)%len(sizes)], 108<<level, 0))
			slot = append(slot, Candidate[float32]{Code: code, LLRs: noise(random, code.N()), Message: make([]byte, code.K())})
		}
	}
	encoder, sent := must(NewEncoder(codec.EncoderOptions{})), map[int]transmission{}
	for at, rnti := range map[int]uint16{13: 0x4601, 36: 0xffff} {
		c := slot[at]
		sent[at] = transmission{rnti, randomBits(rand.New(rand.NewPCG(uint64(at), 0)), c.Code.K())}
		coded := make([]byte, c.Code.N())
		must(0, encoder.SetCode(c.Code))
		must(0, Encode(encoder, coded, sent[at].payload, rnti))
		for i, symbol := range modulate[float32](coded, 2) {
			c.LLRs[i] += symbol
		}
	}
	return slot, sent
}

func TestBlindDecodingFindsTheTwoDCIs(t *testing.T) {
	slot, sent := newSlot(rand.New(rand.NewPCG(4, 4)), 40, 57, 9)
	for _, decoder := range decoders() {
		same(t, "with the codes' own RNTI", must(BlindDecode(decoder, slot, nil)), 0)
		if _, err := BlindDecode(decoder, slot, &RNTIs{}); err == nil {
			t.Error("an empty set of RNTIs was accepted")
		}
		same(t, "with one RNTI", must(BlindDecode(decoder, slot, &RNTIs{Values: []uint16{0x4601}})), 1)
		rntis := &RNTIs{Values: []uint16{0xffff, 7, 0x4601}}
		same(t, "with both", must(BlindDecode(decoder, slot, rntis)), 2)
		for at, want := range sent {
			same(t, at, [3]any{slot[at].Result.OK, slot[at].Result.Syndrome, slot[at].Message}, [3]any{true, uint32(want.rnti), want.payload})
		}
		same(t, "allocations", testing.AllocsPerRun(1, func() { must(BlindDecode(decoder, slot, rntis)) }), 0)
	}
}

func TestASnifferTellsSignalFromNoise(t *testing.T) {
	random, decoder := rand.New(rand.NewPCG(5, 5)), must(NewDecoder(codec.DecoderOptions{ListSize: 8}))
	refused := 0
	for range 10 {
		slot, sent := newSlot(random, 40)
		for _, rntis := range []*RNTIs{{Any: true}, {Values: []uint16{9, 0xffff}, Any: true}} {
			same(t, rntis, must(BlindDecode(decoder, slot, rntis)), len(sent))
			for at, c := range slot {
				want, isSent := sent[at]
				if c.Result.OK != isSent || (c.Result.Syndrome <= math.MaxUint16) != isSent || (isSent && c.Result.Syndrome != uint32(want.rnti)) {
					t.Errorf("candidate %d: %+v", at, c.Result)
				}
				if ^c.Result.Syndrome <= math.MaxUint16 {
					refused++
				}
			}
		}
	}
	if refused == 0 {
		t.Error("eight bits of CRC should have let some noise through to the test of its quality")
	}
}

// The input is two DCIs that differ only in their RNTI, and it leans to the one that is not listed.
func TestAListedRNTIGoesBeforeAnyOther(t *testing.T) {
	const listed, other = 0x4601, 0xc601
	encoder, decoder := must(NewEncoder(codec.EncoderOptions{})), must(NewDecoder(codec.DecoderOptions{ListSize: 8}))
	payload := randomBits(rand.New(rand.NewPCG(5, 6)), 40)
	llrs := modulate[float32](encode(encoder, must(DCI(40, 216, other)), payload), 1.1)
	for i, symbol := range modulate[float32](encode(encoder, must(DCI(40, 216, listed)), payload), 1) {
		llrs[i] += symbol
	}
	slot := []Candidate[float32]{
		{Code: must(DCI(40, 216, 0)), LLRs: llrs, Message: make([]byte, 40)},
		{A: 40, LLRs: llrs, Message: make([]byte, 40)},
	}
	for value, want := range map[uint16]uint32{listed: listed, 9: other} {
		same(t, value, must(BlindDecode(decoder, slot, &RNTIs{Values: []uint16{value}, Any: true})), 2)
		same(t, value, [2]uint32{slot[0].Result.Syndrome, slot[1].Result.Syndrome}, [2]uint32{want, want})
	}
}

func TestBadCandidatesAreNamed(t *testing.T) {
	decoder := must(NewDecoder(codec.DecoderOptions{}))
	for cause, spoil := range map[string]func(*Candidate[float32]){
		"candidate 20 has no code":               func(c *Candidate[float32]) { c.Code = nil },
		"candidate 20 has 215 LLRs, but E = 216": func(c *Candidate[float32]) { c.LLRs = c.LLRs[1:] },
		"candidate 20: the message buffer":       func(c *Candidate[float32]) { c.Message = nil },
		"index 3: the LLR is NaN":                func(c *Candidate[float32]) { c.LLRs[3] = float32(math.NaN()) },
		"not a DCI":                              func(c *Candidate[float32]) { c.Code = must(UCI(40, 216)) },
	} {
		slot, _ := newSlot(rand.New(rand.NewPCG(6, 6)), 40)
		rntis := &RNTIs{Values: []uint16{0x4601, 0xffff}}
		must(BlindDecode(decoder, slot, rntis))
		spoil(&slot[20])
		matches, err := BlindDecode(decoder, slot, rntis)
		refuses(t, err, cause)
		same(t, cause, [3]any{matches, slot[13].Result.OK, slot[36].Result.OK}, [3]any{1, true, false})
	}
}

// newCrowdedSlot returns more candidates than one job takes. A few codes are interleaved
// unevenly, and every third candidate holds a DCI.
func newCrowdedSlot(random *rand.Rand) []Candidate[float32] {
	codes := []*codec.Code{must(DCI(40, 108, 7)), must(DCI(40, 216, 7)), must(DCI(57, 216, 7)), must(DCI(23, 864, 7)), must(DCI(40, 108, 7))}
	encoder, slot := must(NewEncoder(codec.EncoderOptions{})), make([]Candidate[float32], 150)
	for i := range slot {
		code := codes[min(random.IntN(len(codes)), random.IntN(len(codes)))]
		slot[i] = Candidate[float32]{Code: code, LLRs: noise(random, code.N()), Message: make([]byte, code.K())}
		if i%3 == 0 {
			for j, symbol := range modulate[float32](encode(encoder, code, randomBits(random, code.K())), 2) {
				slot[i].LLRs[j] += symbol
			}
		}
	}
	return slot
}

func TestACrowdedSlotEqualsItsCandidatesOneByOne(t *testing.T) {
	slot, rntis := newCrowdedSlot(rand.New(rand.NewPCG(9, 9))), &RNTIs{Values: []uint16{3, 7}}
	faults := map[string]func(*Candidate[float32]){
		"NaN":  func(c *Candidate[float32]) { c.LLRs = append(slices.Clone(c.LLRs[1:]), float32(math.NaN())) },
		"LLRs": func(c *Candidate[float32]) { c.LLRs = c.LLRs[1:] },
	}
	all := []codec.DecoderOptions{{ListSize: 8}, {ListSize: 1}, {ListSize: 2}, {ListSize: 16, Adaptive: true}}
	if testing.Short() {
		all = all[:1]
	}
	for _, options := range all {
		for _, options.Kernel = range codec.Kernels() {
			decoder, alone := must(NewDecoder(options)), slices.Clone(slot)
			for i := range alone {
				alone[i].Message = make([]byte, alone[i].Code.K())
				same(t, i, must(BlindDecode(decoder, alone[i:i+1], rntis)) == 1, i%3 == 0)
			}
			decodeUpTo := func(end int, candidates []Candidate[float32]) error {
				for i := range candidates {
					clear(candidates[i].Message)
					candidates[i].Result.OK = true
				}
				matches, err := BlindDecode(decoder, candidates, rntis)
				same(t, options, matches, (end+2)/3)
				for i, c := range candidates {
					if i < end {
						same(t, [2]any{options, i}, [2]any{c.Message, c.Result}, [2]any{alone[i].Message, alone[i].Result})
					} else {
						same(t, [2]any{options, i}, c.Result, codec.Result{})
					}
				}
				return err
			}
			must(0, decodeUpTo(len(slot), slot))
			for cause, spoil := range faults {
				for _, at := range []int{0, 37, 64, 100} {
					spoilt := slices.Clone(slot)
					spoil(&spoilt[at])
					spoil(&spoilt[at+5]) // which a kernel may come to first
					err := decodeUpTo(at, spoilt)
					refuses(t, err, fmt.Sprint("candidate ", at))
					refuses(t, err, cause)
				}
			}
		}
	}
}

func TestSwitchingCodesDoesNotAllocate(t *testing.T) {
	codes := []*codec.Code{BCH(), must(DCI(40, 432, 1)), must(UCI(12, 240)), must(UCI(MaxA, MaxE))}
	encoder, decoder := must(NewEncoder(codec.EncoderOptions{})), must(NewDecoder(codec.DecoderOptions{ListSize: 8}))
	payload, coded, llrs := make([]byte, MaxA), make([]byte, MaxE), make([]int8, MaxE)
	same(t, "allocations", testing.AllocsPerRun(2, func() {
		for _, code := range codes {
			must(0, encoder.SetCode(code))
			must(0, encoder.Encode(coded[:code.N()], payload[:code.K()]))
			must(0, decoder.SetCode(code))
			must(0, codec.Decode(decoder, payload[:code.K()], nil, llrs[:code.N()]))
		}
	}), 0)
}

func BenchmarkSlot(b *testing.B) {
	random := rand.New(rand.NewPCG(8, 8))
	var slots [32][]Candidate[float32]
	for i := range slots {
		slots[i], _ = newSlot(random, 40)
	}
	for _, kernel := range codec.Kernels() {
		b.Run(kernel, func(b *testing.B) {
			decoder, rntis := must(NewDecoder(codec.DecoderOptions{ListSize: 8, Kernel: kernel})), &RNTIs{Values: []uint16{0x4601, 0xffff}}
			for i := 0; b.Loop(); i++ {
				if must(BlindDecode(decoder, slots[i%len(slots)], rntis)) != 2 {
					b.Fatal("the slot has two DCIs")
				}
			}
		})
	}
}
