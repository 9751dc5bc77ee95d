package nr

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/polarfec/polarfec/codec"
)

// A tabledCall is a line of testdata/calls.jsonl, which capi/test/calls_test.c
// runs too. The input is that of the all-zero word, and a missing number is 0.
type tabledCall struct {
	Call    string // "encode", "decode", "list" or "blind"
	Code    string
	MadeFor string `json:"made_for"` // another code, or "5g", for which the encoder or decoder is made

	ListSize         int `json:"list_size"`
	CRCPaths         int `json:"crc_paths"`
	Adaptive, Packed int
	Kernel           string

	Input, Output int      // the buffers' lengths
	Results       *int     // likewise, or nil for no buffer
	Bad           int      // unless 0, the place of a NaN or a 2 in the input
	Frozen        *int     // the length of the frozen values, or nil for the code's own
	BadFrozen     int      `json:"bad_frozen"` // unless 0, the place of a 3 in them
	RNTIs         []uint16 // nil for the code's own
	Any           int

	Status       string // as C names it
	Words        string // in the message
	Frame, Index int    // of a bad value
	outcome
}

// An outcome counts what a call wrote.
type outcome struct{ Written, Verdicts, Passed, Paths int }

const untouched = 0xaa

func (c *tabledCall) frozenValues() []byte {
	values := make([]byte, *c.Frozen)
	if c.BadFrozen != 0 {
		values[c.BadFrozen] = 3
	}
	return values
}

func (c *tabledCall) encode(code, madeFor *codec.Code, output []byte) error {
	create := NewEncoder
	if madeFor != nil {
		create = madeFor.NewEncoder
	}
	encoder, err := create(codec.EncoderOptions{Packed: c.Packed != 0, Kernel: c.Kernel})
	if err == nil && code != nil {
		err = encoder.SetCode(code)
	}
	input := make([]byte, c.Input)
	if c.Bad != 0 {
		input[c.Bad] = 2
	}
	switch {
	case err != nil:
		return err
	case c.Frozen != nil:
		return encoder.EncodeWithFrozen(output, input, c.frozenValues())
	case c.RNTIs != nil:
		return Encode(encoder, output, input, c.RNTIs[0])
	}
	return encoder.Encode(output, input)
}

func (c *tabledCall) decode(code, madeFor *codec.Code, output []byte, results []codec.Result, got *outcome) error {
	create := NewDecoder
	if madeFor != nil {
		create = madeFor.NewDecoder
	}
	decoder, err := create(codec.DecoderOptions{
		ListSize: c.ListSize, CRCPaths: c.CRCPaths, Adaptive: c.Adaptive != 0, Packed: c.Packed != 0, Kernel: c.Kernel,
	})
	if err == nil && code != nil && c.Call != "blind" {
		err = decoder.SetCode(code)
	}
	llrs := slices.Repeat([]float32{1}, c.Input)
	if c.Bad != 0 {
		llrs[c.Bad] = float32(math.NaN())
	}
	switch {
	case err != nil:
	case c.Frozen != nil:
		err = codec.DecodeWithFrozen(decoder, output, results, llrs, c.frozenValues())
	case c.Call == "decode":
		err = codec.Decode(decoder, output, results, llrs)
	case c.Call == "list":
		got.Paths, err = codec.DecodeList(decoder, output, results, llrs)
	default:
		var rntis *RNTIs
		if c.RNTIs != nil {
			rntis = &RNTIs{Values: c.RNTIs, Any: c.Any != 0}
		}
		got.Passed, err = BlindDecode(decoder, []Candidate[float32]{{Code: code, LLRs: llrs, Message: output}}, rntis)
	}
	return err
}

func (c *tabledCall) run(codes map[string]*codec.Code) (got outcome, err error) {
	code, madeFor := codes[c.Code], codes[cmp.Or(c.MadeFor, c.Code)]
	output := bytes.Repeat([]byte{untouched}, c.Output)
	var results []codec.Result
	if c.Results != nil {
		results = slices.Repeat([]codec.Result{{Metric: -1}}, *c.Results)
	}
	if c.Call == "encode" {
		err = c.encode(code, madeFor, output)
	} else {
		err = c.decode(code, madeFor, output, results, &got)
	}
	if got.Written = bytes.IndexByte(append(output, untouched), untouched); bytes.Count(output, []byte{untouched}) != c.Output-got.Written {
		return got, errors.New("the output has a gap")
	}
	for _, result := range results {
		if result.Metric >= 0 {
			got.Verdicts++
		}
		if result.OK {
			got.Passed++
		}
	}
	return got, err
}

func TestCallsEndAsTheyDoInC(t *testing.T) {
	codes := map[string]*codec.Code{
		"plain": must(codec.New(codec.Config{N: 16, K: 8})),
		"long":  must(codec.New(codec.Config{N: 4096, K: 8})),
		"dci":   must(DCI(40, 108, 0)),
		"uci":   must(UCI(40, 216)),
		"split": must(UCI(MaxA, MaxE)),
	}
	for line := range strings.Lines(string(must(os.ReadFile("testdata/calls.jsonl")))) {
		for _, kernel := range codec.Kernels() {
			c := tabledCall{Kernel: kernel}
			table := json.NewDecoder(strings.NewReader(line))
			table.DisallowUnknownFields()
			must(0, table.Decode(&c))
			got, err := c.run(codes)
			fault, isValue := errors.AsType[*codec.FrameError](err)
			switch {
			case (err == nil) != (c.Status == "OK") || isValue != (c.Status == "VALUE") || !strings.Contains(fmt.Sprint(err), c.Words),
				isValue && (fault.Frame != c.Frame || fault.Index != c.Index),
				got != c.outcome:
				t.Errorf("%son %s gave %+v, %v", line, kernel, got, err)
			}
		}
	}
}
