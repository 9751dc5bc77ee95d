package sim

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/codefile"
	"github.com/polarfec/polarfec/internal/plan"
)

// longestListed is the total length of codes up to which a results file lists
// their positions. Masks take about a twenty-fifth of the room.
const longestListed = 1 << 20

// A storedCode is a code as an experiment's JSON has it.
type storedCode struct {
	File json.RawMessage `json:"code,omitempty"`
	// Masks holds the long lists that File lacks, in hexadecimal, with position 0 as the highest bit.
	Masks map[string]string `json:"code_masks,omitempty"`
}

// positionLists are the keys of a code file that list a set of positions.
var positionLists = []string{"info_positions", "punctured", "shortened"}

const frozenValues = "frozen_values" // a list of bits, which is its own mask

func storeCode(code *codec.Code, masked bool) (s storedCode, err error) {
	if s.File, err = codefile.Marshal(code); err != nil {
		return s, err
	}
	explicit, isPlain := code.Explicit()
	if !masked || !isPlain {
		return s, nil
	}
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(s.File, &fields); err != nil {
		return s, err
	}
	var ones []int
	for i, value := range explicit.FrozenValues {
		if value == 1 {
			ones = append(ones, i)
		}
	}
	s.Masks = map[string]string{}
	for key, list := range map[string][]int{positionLists[0]: explicit.InfoPositions, positionLists[1]: explicit.Punctured, positionLists[2]: explicit.Shortened, frozenValues: ones} {
		if len(list) > 0 {
			s.Masks[key] = maskOf(list, code.MotherLength())
			delete(fields, key)
		}
	}
	s.File, err = json.Marshal(fields)
	return s, err
}

func maskOf(positions []int, length int) string {
	mask := make([]byte, packedSize(length))
	for _, position := range positions {
		mask[position/8] |= 0x80 >> (position % 8)
	}
	return hex.EncodeToString(mask)
}

func positionsOf(key, text string) (positions []int, err error) {
	mask, err := hex.DecodeString(text)
	if err != nil || len(mask) > packedSize(plan.MaxMotherLength) {
		return nil, fmt.Errorf("the mask of %.40s is not up to %d bits in hexadecimal", key, plan.MaxMotherLength)
	}
	for i, rest := range mask {
		for ; rest != 0; rest &^= 0x80 >> bits.LeadingZeros8(rest) {
			positions = append(positions, 8*i+bits.LeadingZeros8(rest))
		}
	}
	return positions, nil
}

// buildFrom builds a code that is redesigned, and so needs its Config. A stored code
// always loads, so a Config that is refused takes its CRC as the code file's loader reads that.
func (s storedCode) buildFrom(design codec.Config) (*codec.Code, error) {
	code, err := codec.New(design)
	if err == nil || s.File == nil {
		return code, err
	}
	stored, err := s.build()
	if err != nil {
		return nil, err
	}
	explicit, _ := stored.Explicit()
	design.CRC = explicit.CRC
	return codec.New(design)
}

// build puts the lists back into the code file, which then checks them as it does any others.
func (s storedCode) build() (*codec.Code, error) {
	if s.Masks == nil {
		return codefile.Unmarshal(s.File)
	}
	var fields map[string]json.RawMessage
	var length int
	if json.Unmarshal(s.File, &fields) != nil || json.Unmarshal(fields["mother_length"], &length) != nil || length > plan.MaxMotherLength {
		return nil, errors.New("a code that has masks needs its mother_length")
	}
	lists := map[string][]int{}
	for key, text := range s.Masks {
		if key != frozenValues && !slices.Contains(positionLists, key) {
			return nil, fmt.Errorf("a code has no mask %.40q", key)
		}
		var err error
		if lists[key], err = positionsOf(key, text); err != nil {
			return nil, err
		}
	}
	if ones := lists[frozenValues]; len(ones) > 0 {
		values := make([]int, max(length-len(lists["info_positions"]), ones[len(ones)-1]+1))
		for _, i := range ones {
			values[i] = 1
		}
		lists[frozenValues] = values
	}
	for key, list := range lists {
		fields[key], _ = json.Marshal(list) // integers cannot fail
	}
	file, err := json.Marshal(fields)
	if err != nil {
		return nil, err
	}
	return codefile.Unmarshal(file)
}
