// Package codefile saves and loads codes, and reads the lists of positions that
// people and other programs keep.
//
// A code file is JSON. It lists every position, so it gives the same codewords
// in every release, whatever becomes of constructions and defaults.
package codefile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/nr"
	"github.com/polarfec/polarfec/internal/files/textual"
	"github.com/polarfec/polarfec/internal/option"
	"github.com/polarfec/polarfec/internal/plan"
)

// MaxSize is the most bytes that any function here reads.
const MaxSize = 32 << 20

const format, version = "polarfec-code", 3

type header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// A file has the fields of a 5G code or those of a plain one. It repeats those
// of the two Configs, so that a new option cannot change the format by accident.
type file struct {
	header
	channelFields
	plainFields
	// Generator has the rows of [codec.FromGenerator] as text of 0 and 1, if messages are mapped by them.
	Generator []string `json:"generator,omitempty"`
}

type channelFields struct {
	Channel string `json:"channel,omitempty"`
	A       int    `json:"a,omitempty"`
	E       int    `json:"e,omitempty"`
	RNTI    int    `json:"rnti,omitempty"`

	// These are a chain's, which also has the crc of a plain code.
	NMax               int  `json:"n_max,omitempty"`
	InputInterleaver   bool `json:"input_interleaver,omitempty"`
	ChannelInterleaver bool `json:"channel_interleaver,omitempty"`
}

type plainFields struct {
	Label         string `json:"label,omitempty"`
	N             int    `json:"n,omitempty"`
	K             int    `json:"k,omitempty"`
	MotherLength  int    `json:"mother_length,omitempty"`
	CRC           string `json:"crc,omitempty"`
	Systematic    bool   `json:"systematic,omitempty"`
	BitReversed   bool   `json:"bit_reversed,omitempty"`
	InfoPositions []int  `json:"info_positions,omitempty"`
	FrozenValues  []int  `json:"frozen_values,omitempty"`
	Punctured     []int  `json:"punctured,omitempty"`
	Shortened     []int  `json:"shortened,omitempty"`

	Convolution   string             `json:"convolution,omitempty"`
	CRCStart      uint32             `json:"crc_start,omitempty"`
	CRCXor        uint32             `json:"crc_xor,omitempty"`
	CRCReflected  bool               `json:"crc_reflected,omitempty"`
	DynamicFrozen []codec.Constraint `json:"dynamic_frozen,omitempty"`

	DesignListSize int `json:"design_list_size,omitempty"`
}

// fileOf leaves the label empty. It reports false if there is no code.
func fileOf(code *codec.Code) (file, bool) {
	f := file{header: header{format, version}}
	if config, ok := nr.ConfigOf(code); ok || code == nil {
		f.channelFields = channelFields{config.Channel, config.A, config.E, config.RNTI, config.NMax, config.InputInterleaver, config.ChannelInterleaver}
		f.CRC = config.CRC
		return f, ok
	}
	config, ok := code.Explicit()
	for name, field := range option.Fields(&f.plainFields) {
		field.Set(option.Field(&config, name))
	}
	f.Generator = generatorOf(code)
	return f, ok
}

func (f file) build() (*codec.Code, error) {
	channel := nr.Config{
		Channel: f.Channel, A: f.A, E: f.E, RNTI: f.RNTI,
		NMax: f.NMax, InputInterleaver: f.InputInterleaver, ChannelInterleaver: f.ChannelInterleaver,
	}
	if f.Channel == "chain" {
		channel.CRC, f.CRC = f.CRC, ""
	}
	switch {
	case f.channelFields != channelFields{} && (!reflect.ValueOf(f.plainFields).IsZero() || f.Generator != nil):
		return nil, errors.New("it mixes the fields of a 5G code with those of a plain one")
	case f.channelFields != channelFields{}:
		return nr.New(channel)
	case f.InfoPositions == nil:
		return nil, errors.New("it has neither info_positions nor a channel")
	case f.N == 0 || f.MotherLength == 0:
		return nil, errors.New("it needs both n and mother_length")
	case f.N < f.MotherLength && f.N != f.MotherLength-len(f.Punctured)-len(f.Shortened):
		// Otherwise the default rate matching of the day would fill the gap.
		return nil, fmt.Errorf("mother_length = %d less %d punctured and %d shortened positions is not n = %d",
			f.MotherLength, len(f.Punctured), len(f.Shortened), f.N)
	}
	config := codec.Config{AllowCatastrophic: true} // a stored code loads, however poor it is
	for name, field := range option.Fields(&f.plainFields) {
		option.Field(&config, name).Set(field)
	}
	if f.Generator != nil {
		return fromGenerator(f.Generator, config)
	}
	return codec.New(config)
}

// Marshal returns the code file of any code, 5G or not.
func Marshal(code *codec.Code) ([]byte, error) {
	f, ok := fileOf(code)
	if !ok {
		return nil, errors.New("no code was given")
	}
	if f.Channel == "" {
		f.Label = code.String()
	}
	compact, err := json.Marshal(f)
	if err != nil {
		return nil, err
	}
	text := fieldPerLine(compact)
	return text, checkSize(text)
}

// fieldPerLine lays an object out with each list on one line, which json.Indent cannot.
func fieldPerLine(compact []byte) []byte {
	text := append(make([]byte, 0, len(compact)+64), "{\n  "...)
	inString, depth := false, 0
	for i := 1; i < len(compact)-1; i++ {
		c := compact[i]
		text = append(text, c)
		switch {
		case c == '\\':
			i++
			text = append(text, compact[i])
		case c == '"':
			inString = !inString
		case inString:
		case c == '[':
			depth++
		case c == ']':
			depth--
		case depth > 0:
		case c == ':':
			text = append(text, ' ')
		case c == ',':
			text = append(text, "\n  "...)
		}
	}
	return append(text, "\n}\n"...)
}

// Unmarshal builds the code that a code file holds.
func Unmarshal(data []byte) (*codec.Code, error) {
	if err := checkSize(data); err != nil {
		return nil, err
	}
	// A position is listed at most twice: as dropped, and as information or by its frozen value.
	most := 3 * plan.MaxMotherLength
	if bytes.Contains(data, []byte(`"dynamic_frozen"`)) {
		most += plan.MaxMatrixBits / 4
	}
	if commas := bytes.Count(data, []byte(",")); commas > most {
		return nil, fmt.Errorf("code file: its %d values are more than any code has", commas)
	}
	var f anyVersion
	err := textual.DecodeJSON(data, &f)
	// The header comes through even if other fields do not, and explains more.
	switch {
	case f.Format == format && f.Version > version:
		return nil, fmt.Errorf("code file: it has version %d, and this release reads up to version %d", f.Version, version)
	case f.Format != format && (err == nil || f.Format != ""):
		return nil, fmt.Errorf("not a code file: its format is %.40q, not %q", f.Format, format)
	case err != nil:
		return nil, fmt.Errorf("code file: %w", err)
	case f.Version < 1:
		return nil, errors.New("code file: it needs a version, from 1")
	}
	code, err := f.migrate().build()
	if err != nil {
		return nil, fmt.Errorf("code file: %w", err)
	}
	return code, nil
}

// Equal reports whether two codes have the same code file, labels and list sizes aside.
// Then they give the same codewords, however each was designed.
func Equal(a, b *codec.Code) bool {
	fileA, okA := fileOf(a)
	fileB, okB := fileOf(b)
	fileA.DesignListSize = fileB.DesignListSize
	return okA && okB && reflect.DeepEqual(fileA, fileB)
}

func checkSize(data []byte) error {
	if len(data) > MaxSize {
		return fmt.Errorf("the file is larger than the limit of %d MiB", MaxSize>>20)
	}
	return nil
}
