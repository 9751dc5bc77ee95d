package nr

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/crc"
)

func TestSidelinkVectors(t *testing.T) {
	encoder := must(NewEncoder(codec.EncoderOptions{}))
	decoder := must(NewDecoder(codec.DecoderOptions{ListSize: 8}))
	for _, v := range readLines[struct {
		Channel, Payload, Coded string
		A, E, N                 int
		CRC                     uint32
	}](t, "sidelink-vectors.jsonl", 46) {
		var code *codec.Code
		payload, coded := digits(v.Payload), digits(v.Coded)
		switch v.Channel {
		case "psbch":
			code = must(PSBCH(v.E))
		case "sci1":
			code = must(SCI1(v.A, v.E))
			same(t, code, must(SCI1CRC(payload)), v.CRC)
		default:
			code = must(SCI2(v.A, v.E))
		}
		same(t, code, code.MotherLength(), v.N)
		same(t, code, encode(encoder, code, payload), coded)
		decodesTo(t, decoder, code, modulate[int8](coded, 20), payload)
		refuses(t, Encode(encoder, coded, payload, 1), "not a DCI")
	}
	_, err := SCI1CRC(make([]byte, 11))
	refuses(t, err, "A from 12 to 140, not 11")
	_, err = SCI1CRC(digits("000000000002"))
	refuses(t, err, "payload[11] must be 0 or 1")
}

// With the channels' own settings, the bare chain must give the outside vectors.
func TestTheChainGivesTheChannels(t *testing.T) {
	encoder, checked := must(NewEncoder(codec.EncoderOptions{})), 0
	for _, v := range readVectors(t) {
		config, payload := Config{Channel: "chain", A: v.A, E: v.E, CRC: "crc24c", InputInterleaver: true}, digits(v.Payload)
		switch {
		case v.Segments > 1 || v.A < minPayload:
			continue
		case v.Channel == "dci": // the caller attaches the CRC, as in MATLAB
			check := make([]byte, 24)
			putNumber(check, int(must(SCI1CRC(payload)))^v.RNTI)
			config.A, config.CRC, payload = v.A+24, "none", slices.Concat(payload, check)
		case v.Channel == "uci":
			config.CRC, config.NMax, config.InputInterleaver, config.ChannelInterleaver = "crc11", 10, false, true
			if v.A < 20 {
				config.CRC = "crc6"
			}
		}
		same(t, config, encode(encoder, must(New(config)), payload), digits(v.Coded))
		checked++
	}
	if checked < 250 {
		t.Errorf("only %d vectors apply", checked)
	}
}

func TestAChainHasNoDefaultCRC(t *testing.T) {
	config := Config{Channel: "chain", A: 30, E: 124}
	_, err := New(config)
	refuses(t, err, "a chain needs a crc")
	refuses(t, Select(must(NewEncoder(codec.EncoderOptions{})), config), "a chain needs a crc")
	config.CRC = "none"
	kept, _ := ConfigOf(must(New(config)))
	same(t, "what it keeps builds it again", must(New(kept)).String(), "nr chain a=30 e=124 n_max=9")
}

func randomChain(random *rand.Rand) Config {
	c := Config{
		Channel: "chain", CRC: []string{"none", "crc6", "crc11", "crc24c", "0x107"}[random.IntN(5)], NMax: 9 + random.IntN(2),
		InputInterleaver: random.IntN(2) == 0, ChannelInterleaver: random.IntN(2) == 0,
	}
	width, maxK := must(crc.Parse(c.CRC)).Width(), 1<<c.NMax
	if c.InputInterleaver {
		maxK = 164
	}
	c.A = 1 + random.IntN(1+(maxK-width-1)>>random.IntN(6))
	minE := c.A + width + 3
	c.E = minE + random.IntN(1+(8192-minE)>>random.IntN(12))
	return c
}

func TestAnyChainMatchesThePlainEncoder(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 3))
	encoder, decoder := must(NewEncoder(codec.EncoderOptions{})), must(NewDecoder(codec.DecoderOptions{ListSize: 4}))
	for range 1500 {
		config := randomChain(random)
		payload := randomBits(random, config.A)
		word := payload
		if config.CRC != "none" {
			word = slices.Concat(payload, parity(payload, int(must(crc.Parse(config.CRC)))))
		}
		code, coded := must(New(config)), referenceChain(word, config)
		same(t, code, encode(encoder, code, payload), coded)
		decodesTo(t, decoder, code, modulate[float32](coded, 1), payload)
	}
}
