package nr

import (
	"bytes"
	"math"
	"math/rand/v2"
	"testing"
	"unsafe"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/plan"
)

// sampleConfigs has every A of every channel, with the extremes of E and values between.
func sampleConfigs() []Config {
	random := rand.New(rand.NewPCG(17, 1))
	configs := []Config{{Channel: "bch"}, {Channel: "psbch"}, {Channel: "psbch", E: 1386}}
	add := func(channel string, a, low, high, draws int) {
		configs = append(configs, Config{Channel: channel, A: a, E: low}, Config{Channel: channel, A: a, E: high})
		for range draws {
			configs = append(configs, Config{Channel: channel, A: a, E: low + random.IntN(1000)})
		}
	}
	for a := 1; a <= MaxA; a++ {
		if low, high := validE("dci", a); a <= maxDCI {
			add("dci", a, low, high, 2)
			add("sci1", max(a, minPayload), low, high, 1)
			add("sci2", max(a, minPayload), low, 4096, 1)
		}
		if low, high := validE("uci", a); a >= minPayload {
			add("uci", a, low, high, 1+1000/(a*a/64))
		}
		configs = append(configs, randomChain(random))
	}
	return configs
}

func bytesOf(code *plan.Code) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(code.Plan())), code.Plan().Bytes)
}

func TestSelectedPlansAreTheBuiltOnes(t *testing.T) {
	s := newSelector()
	for _, config := range sampleConfigs() {
		if !bytes.Equal(bytesOf(must(s.prepare(config, &plan.Settings{}))), bytesOf((*plan.Code)(must(New(config))))) {
			t.Fatalf("%v: the plans differ", config)
		}
	}
}

// AllocsPerRun warms up with a first run, so each run gets a coder that has never been used.
func TestSlotCallsDoNotAllocate(t *testing.T) {
	configs := sampleConfigs()
	var encoders [2]*codec.Encoder
	var decoders [2]*codec.Decoder
	for i := range 2 {
		encoders[i], decoders[i] = must(NewEncoder(codec.EncoderOptions{})), must(NewDecoder(codec.DecoderOptions{ListSize: 8}))
	}
	llrs, bits, run := noise(rand.New(rand.NewPCG(1, 1)), 4*bchE), make([]byte, 100), 0
	slot := []Candidate[float32]{{A: 40, LLRs: llrs[:108], Message: bits}, {A: 41, LLRs: llrs[:216], Message: bits}}
	same(t, "allocations", testing.AllocsPerRun(1, func() {
		for _, config := range configs[:1+run*(len(configs)-1)] {
			must(0, Select(decoders[run], config))
		}
		must(0, Select(encoders[run], Config{Channel: "uci", A: 12, E: 240}))
		must(BlindDecode(decoders[run], slot, nil))
		_, _, err := DecodeBCH(decoders[run], Cell{ID: 1, LMax: 4}, llrs)
		must(0, err)
		must(UnpackBCH(Cell{LMax: 8}, must(PackBCH(Cell{LMax: 8}, Broadcast{}))))
		must(0, Descramble(llrs, 1, 0))
		must(0, Gold(bits, 1, 0))
		must(SCI1CRC(bits))
		run++
	}), 0)
}

func TestSelectingGivesTheVectors(t *testing.T) {
	encoder, decoder := must(NewEncoder(codec.EncoderOptions{})), must(NewDecoder(codec.DecoderOptions{ListSize: 8, Adaptive: true}))
	other := must(UCI(30, 60))
	for i, v := range readVectors(t) {
		must(0, Select(encoder, v.Config))
		must(0, Select(decoder, v.Config))
		if i%2 == 0 { // the same Config must take effect again after another code
			must(0, encoder.SetCode(other))
			must(0, Select(encoder, v.Config))
		}
		refuses(t, Select(encoder, Config{Channel: "uci", A: 100, E: 110}), "E from 111")
		refuses(t, Select(decoder, Config{Channel: "chain", A: 100, E: 200, CRC: "none"}), "needs a code with a CRC")
		must(BlindDecode(decoder, []Candidate[int8]{{A: 12, LLRs: make([]int8, 108), Message: make([]byte, 12)}}, nil))

		coded, payload, results := make([]byte, v.E), make([]byte, v.A), make([]codec.Result, 1)
		must(0, encoder.Encode(coded, digits(v.Payload)))
		must(0, codec.Decode(decoder, payload, results, modulate[int16](coded, 100)))
		same(t, v.Config, []any{coded, payload, results[0].OK}, []any{digits(v.Coded), digits(v.Payload), true})
	}
	refuses(t, Select(must(other.NewEncoder(codec.EncoderOptions{})), Config{Channel: "bch"}), "make it with nr.NewEncoder")
	refuses(t, Select(must(other.NewDecoder(codec.DecoderOptions{})), Config{Channel: "bch"}), "make it with nr.NewDecoder")
}

func TestCandidatesMayGiveTheirSize(t *testing.T) {
	const count = 150
	random, rntis := rand.New(rand.NewPCG(4, 4)), &RNTIs{Values: []uint16{7}}
	encoder, decoder := must(NewEncoder(codec.EncoderOptions{})), must(NewDecoder(codec.DecoderOptions{ListSize: 8}))
	var built, sized []Candidate[float32]
	for i := range count {
		a, e := 40+random.IntN(2), 108<<random.IntN(3)
		code, llrs := must(DCI(a, e, 7)), noise(random, e)
		for j, llr := range modulate(encode(encoder, code, randomBits(random, a)), float32(i%2*4)) {
			llrs[j] += llr
		}
		built = append(built, Candidate[float32]{Code: code, LLRs: llrs, Message: make([]byte, a)})
		sized = append(sized, Candidate[float32]{A: a, LLRs: llrs, Message: make([]byte, a)})
		if i%7 == 6 {
			sized[i].A, sized[i].Code = 0, code
		}
	}
	same(t, "matches", must(BlindDecode(decoder, built, rntis)), count/2)
	agreeUpTo := func(end int) error {
		matches, err := BlindDecode(decoder, sized, rntis)
		same(t, "matches", matches, end/2)
		for i, c := range sized {
			if i < end {
				same(t, i, []any{c.Message, c.Result}, []any{built[i].Message, built[i].Result})
			} else {
				same(t, i, c.Result, codec.Result{})
			}
			clear(c.Message)
		}
		return err
	}
	must(0, agreeUpTo(count))
	// From the back, so that each fault has others behind it, which an earlier group may come to first.
	for _, fault := range []int{140, 100, 64, 42, 37, 0} {
		a := sized[fault].A
		sized[fault].A = 141
		refuses(t, agreeUpTo(fault), "A from 1 to 140")
		sized[fault].A, sized[fault].LLRs[9] = a, float32(math.NaN())
		refuses(t, agreeUpTo(fault), "index 9: the LLR is NaN")
	}
	sized[0].Code = built[0].Code
	refuses(t, agreeUpTo(0), "both a code and an A")
}

func TestSelectRefusesWhatSCANCannotServe(t *testing.T) {
	d := must(NewDecoder(codec.DecoderOptions{Algorithm: "scan"}))
	must(0, Select(d, Config{Channel: "uci", A: 40, E: 108}))
	if err := Select(d, Config{Channel: "uci", A: 12, E: 64}); err == nil {
		t.Error("it took a code with parity checks")
	}
	must(0, codec.Decode(d, make([]byte, 40), nil, make([]int8, 108)))
}
