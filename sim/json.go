package sim

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/codefile"
	"github.com/polarfec/polarfec/internal/files/textual"
)

// The results file's name and latest version. The version also covers the random
// numbers and the chunks, on which a resumed run depends.
const (
	fileFormat  = "polarfec-results"
	fileVersion = 2
)

// version returns the first that can hold the experiment. Version 2 added the code files of that version.
func (e *Experiment) version() int {
	var code struct{ Version int }
	data, _ := codefile.Marshal(e.Code) // MarshalJSON reports a code that has no file
	_ = json.Unmarshal(data, &code)
	return code.Version
}

// A shortList is a JSON list that is refused before it can fill the memory.
type shortList[T any] []T

func (l *shortList[T]) UnmarshalJSON(data []byte) error {
	const longest = 10 * MaxPoints // a search may have been resumed along several paths
	decoder := json.NewDecoder(bytes.NewReader(data))
	if token, _ := decoder.Token(); token != json.Delim('[') {
		return errors.New("its curves or points are not a list")
	}
	for decoder.More() {
		var item T
		if err := decoder.Decode(&item); err != nil {
			return err
		}
		if *l = append(*l, item); len(*l) > longest {
			return fmt.Errorf("it lists more than %d curves or points", longest)
		}
	}
	return nil
}

type fileHeader struct {
	Format   string `json:"format"`
	Version  int    `json:"version"`
	Polarfec string `json:"polarfec"`
}

// Marshal returns the results file of some curves.
func Marshal(curves ...*Curve) ([]byte, error) {
	var length int64
	for _, c := range curves {
		length += c.Experiment.length()
	}
	if len(curves) > MaxCurves || length > MaxTotalLength {
		return nil, errTooLarge
	}
	version := 1
	for _, c := range curves {
		version = max(version, c.Experiment.version())
	}
	data, err := json.MarshalIndent(struct {
		fileHeader
		Curves []*Curve `json:"curves"`
	}{fileHeader{fileFormat, version, codec.Version}, append([]*Curve{}, curves...)}, "", "  ")
	if err != nil {
		return nil, err
	}
	if data = foldLists(data); len(data) >= MaxFileSize {
		return nil, errTooLarge
	}
	return append(data, '\n'), nil
}

// foldLists puts each list of numbers in indented JSON on one line.
func foldLists(indented []byte) []byte {
	var folded []byte
	inList := false
	for line := range bytes.Lines(indented) {
		text := bytes.TrimLeft(line, " ")
		isNumber := text[0] == '-' || '0' <= text[0] && text[0] <= '9'
		if isNumber || inList {
			folded, line = folded[:len(folded)-1], text
		}
		folded, inList = append(folded, line...), isNumber
	}
	return folded
}

// Unmarshal reads a results file. Its curves go on from where they were.
func Unmarshal(data []byte) ([]*Curve, error) {
	if len(data) > MaxFileSize {
		return nil, errTooLarge
	}
	var file struct {
		fileHeader
		Curves shortList[json.RawMessage] `json:"curves"`
	}
	data = []byte(textual.Clean(data))
	err := json.Unmarshal(data, &file)
	switch {
	case file.Format == fileFormat && (file.Version < 1 || file.Version > fileVersion) && (err == nil || file.Version != 0):
		return nil, fmt.Errorf("the results have version %d, and polarfec %s reads up to version %d", file.Version, codec.Version, fileVersion)
	case err != nil:
		return nil, fmt.Errorf("not a results file in JSON: %w", textual.ExplainJSON(err, data))
	case file.Format != fileFormat:
		return nil, fmt.Errorf("not a results file: its format is %q, not %q", file.Format, fileFormat)
	case len(file.Curves) > MaxCurves:
		return nil, errTooLarge
	}
	curves := make([]*Curve, len(file.Curves))
	var length int64
	for i, raw := range file.Curves {
		curves[i] = new(Curve)
		if err := curves[i].UnmarshalJSON(raw); err != nil {
			return nil, fmt.Errorf("curve %d: %w", i, err)
		}
		if length += curves[i].Experiment.length(); length > MaxTotalLength {
			return nil, errTooLarge
		}
	}
	return curves, nil
}

// experimentJSON is an Experiment with its code as a code file. That lists
// positions, so a code that is redesigned needs its Config as well.
type experimentJSON struct {
	*experimentFields
	Design *codec.Config   `json:"design,omitempty"`
	Code   json.RawMessage `json:"code"`
}

type experimentFields Experiment

// MarshalJSON writes the experiment with its code as a code file.
func (e Experiment) MarshalJSON() ([]byte, error) {
	if e.Code == nil {
		return nil, errNoCode
	}
	code, err := codefile.Marshal(e.Code)
	if err != nil {
		return nil, err
	}
	return json.Marshal(experimentJSON{(*experimentFields)(&e), e.design(), code})
}

// UnmarshalJSON is the inverse of MarshalJSON. An unknown key is an error.
func (e *Experiment) UnmarshalJSON(data []byte) error {
	fields := experimentJSON{experimentFields: (*experimentFields)(e)}
	err := textual.DecodeJSON(data, &fields)
	switch {
	case err != nil:
	case fields.Design != nil:
		e.Code, err = codec.New(*fields.Design)
	case fields.Code != nil:
		e.Code, err = codefile.Unmarshal(fields.Code)
	default:
		err = errNoCode
	}
	return err
}

// A row is a point with all that follows from it. Nil is a value that does not
// apply, or a rate of which only the upper bound is known.
type row struct {
	*Point
	EbN0        *float64 `json:"ebn0,omitempty"`
	EsN0        *float64 `json:"esn0,omitempty"`
	Probability *float64 `json:"probability,omitempty"`
	FER         *float64 `json:"fer"`
	FERLow      float64  `json:"fer_low"`
	FERHigh     float64  `json:"fer_high"`
	BER         *float64 `json:"ber"`
	BERLow      float64  `json:"ber_low"`
	BERHigh     float64  `json:"ber_high"`
}

// rows describes the points that have any frames.
func (c *Curve) rows() []row {
	rows := []row{}
	for _, p := range c.Points {
		if p.Frames == 0 {
			continue
		}
		fer, ber := p.FER(), p.BER(c.Experiment.Code.K())
		r := row{Point: p, FERLow: fer.Low, FERHigh: fer.High, BERLow: ber.Low, BERHigh: ber.High}
		if c.Experiment.discrete() {
			r.Probability = &p.Value
		} else {
			ebn0, esn0 := c.Experiment.snr(p.Value)
			r.EbN0, r.EsN0 = &ebn0, &esn0
		}
		if p.FrameErrors > 0 {
			r.FER = &fer.Value
		}
		if p.BitErrors > 0 {
			r.BER = &ber.Value
		}
		rows = append(rows, r)
	}
	return rows
}

// MarshalJSON writes the experiment and its points, with their rates and intervals.
func (c *Curve) MarshalJSON() ([]byte, error) {
	var threshold *Estimate
	if found, ok := c.Threshold(); ok {
		threshold = &found
	}
	return json.Marshal(struct {
		Experiment Experiment `json:"experiment"`
		Revision   int        `json:"decoder_revision,omitempty"` // outside the experiment, where 0.1.0 would refuse it
		Done       bool       `json:"done"`
		Threshold  *Estimate  `json:"threshold,omitempty"`
		Points     []row      `json:"points"`
	}{c.Experiment, c.revision, c.Done(), threshold, c.rows()})
}

// UnmarshalJSON reads the experiment and the counts, and works the rest out again.
func (c *Curve) UnmarshalJSON(data []byte) error {
	var saved struct {
		Experiment Experiment `json:"experiment"`
		Revision   int        `json:"decoder_revision"`
		Points     shortList[struct {
			Point
			Value *float64 `json:"value"` // which must not default to 0
		}] `json:"points"`
	}
	if err := json.Unmarshal(data, &saved); err != nil {
		return textual.ExplainJSON(err, data)
	}
	e := &saved.Experiment
	if err := e.complete(); err != nil {
		return err
	}
	var points []*Point
	for i, entry := range saved.Points {
		if entry.Value == nil {
			return fmt.Errorf("point %d has no value", i)
		}
		p := entry.Point
		if p.Value = *entry.Value; i > 0 && p.Value <= points[i-1].Value {
			return errors.New("the points are not in increasing order")
		}
		if err := e.checkValue(p.Value); err != nil {
			return err
		}
		if !p.possible(e.Code.K()) || p.Seconds < 0 || p.DecodeSeconds < 0 {
			return fmt.Errorf("the counts at %s %v are impossible", e.Axis(), p.Value)
		}
		points = append(points, &p)
	}
	*c = Curve{Experiment: *e, Points: points, revision: saved.Revision}
	c.advance()
	return nil
}
