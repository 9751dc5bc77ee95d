package sim

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/files/textual"
)

// The results file's name, and the version that is written.
const (
	fileFormat  = "polarfec-results"
	fileVersion = 3
)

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
	entries := make([]curveJSON, len(curves))
	for i, c := range curves {
		var err error
		if entries[i], err = c.entry(length > longestListed); err != nil {
			return nil, err
		}
	}
	data, err := json.MarshalIndent(struct {
		fileHeader
		Curves []curveJSON `json:"curves"`
	}{fileHeader{fileFormat, fileVersion, codec.Version}, entries}, "", "  ")
	if err != nil {
		return nil, err
	}
	if data = foldLists(data); len(data) >= MaxFileSize {
		return nil, errTooLarge
	}
	return append(data, '\n'), nil
}

// CheckSize returns an error if the curves, once they are done, might not fit in a results file.
func CheckSize(curves ...*Curve) error {
	const pointBytes, likelyPoints = 720, 60 // the latter for a search or an automatic sweep
	data, err := Marshal(curves...)
	size := len(data)
	for _, c := range curves {
		points := len(c.Experiment.values())
		if points == 0 || c.Experiment.TargetFER != 0 {
			points = likelyPoints
		}
		if !c.Done() {
			size += pointBytes * max(points-len(c.Finished()), 1)
		}
	}
	if err == nil && size >= MaxFileSize {
		return fmt.Errorf("the results could take %d MiB, but %w: split the run", size>>20, errTooLarge)
	}
	return err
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

// Unmarshal reads a results file. Its curves go on from where they were, unless they are outdated.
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
		if err := curves[i].read(raw, file.Polarfec); err != nil {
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
	Design *codec.Config `json:"design,omitempty"`
	storedCode
}

type experimentFields Experiment

// settings returns all but the code, by JSON key.
func (e *Experiment) settings() (fields map[string]json.RawMessage) {
	data, _ := json.Marshal(experimentJSON{experimentFields: (*experimentFields)(e), Design: e.design()}) // a complete experiment has no NaN
	_ = json.Unmarshal(data, &fields)
	return fields
}

// withCode returns the experiment as it is written. An imported one leaves out all that is not known of it.
func (e *Experiment) withCode(code storedCode) any {
	if e.Imported == nil {
		return experimentJSON{(*experimentFields)(e), e.design(), code}
	}
	fields := e.settings()
	for _, unknown := range []string{"decoder", "max_errors", "max_frames", "seed"} {
		delete(fields, unknown)
	}
	return fields
}

// MarshalJSON writes the experiment with its code as a code file.
func (e Experiment) MarshalJSON() ([]byte, error) {
	if e.Code == nil {
		return nil, errNoCode
	}
	code, err := storeCode(e.Code, false)
	if err != nil {
		return nil, err
	}
	return json.Marshal(e.withCode(code))
}

// UnmarshalJSON is the inverse of MarshalJSON. An unknown key is an error.
func (e *Experiment) UnmarshalJSON(data []byte) error {
	fields := experimentJSON{experimentFields: (*experimentFields)(e)}
	err := textual.DecodeJSON(data, &fields)
	switch {
	case err != nil:
	case fields.Design != nil:
		e.Code, err = fields.buildFrom(*fields.Design)
	case fields.File != nil:
		e.Code, err = fields.build()
	default:
		err = e.completeCode()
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
	OwnPoint    *float64 `json:"points,omitempty"`
	FER         *float64 `json:"fer"`
	FERLow      float64  `json:"fer_low"`
	FERHigh     float64  `json:"fer_high"`
	BER         *float64 `json:"ber"`
	BERLow      float64  `json:"ber_low"`
	BERHigh     float64  `json:"ber_high"`
}

// place gives the point's value under the name of its axis, and in the other unit of SNR if that follows.
func (r *row) place(e *Experiment) {
	switch axis := e.Axis(); {
	case axis == "points":
		r.OwnPoint = &r.Value
	case axis == "probability":
		r.Probability = &r.Value
	case e.Imported == nil || !e.own():
		ebn0, esn0 := e.snr(r.Value)
		r.EbN0, r.EsN0 = &ebn0, &esn0
	case axis == "ebn0":
		r.EbN0 = &r.Value
	default:
		r.EsN0 = &r.Value
	}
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
		r.place(&c.Experiment)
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

type curveJSON struct {
	Experiment any `json:"experiment"`
	counter
	Probe     *probe    `json:"channel_probe,omitempty"`
	Done      bool      `json:"done"`
	Threshold *Estimate `json:"threshold,omitempty"`
	Points    []row     `json:"points"`
}

func (c *Curve) entry(masked bool) (curveJSON, error) {
	e := &c.Experiment
	if c.stored.File == nil || c.stored.of != e.Code || c.stored.masked != masked {
		code, err := storeCode(e.Code, masked)
		if err != nil {
			return curveJSON{}, err
		}
		c.stored.storedCode, c.stored.of, c.stored.masked = code, e.Code, masked
	}
	var threshold *Estimate
	if found, ok := c.Threshold(); ok {
		threshold = &found
	}
	return curveJSON{e.withCode(c.stored.storedCode), c.counter, c.probe, c.Done(), threshold, c.rows()}, nil
}

// MarshalJSON writes the experiment and its points, with their rates and intervals.
func (c *Curve) MarshalJSON() ([]byte, error) {
	entry, err := c.entry(false)
	if err != nil {
		return nil, err
	}
	return json.Marshal(entry)
}

// A savedCurve is what is read of a curveJSON.
type savedCurve struct {
	Experiment Experiment `json:"experiment"`
	counter
	DecoderRevision int    `json:"decoder_revision"` // for migrate
	Probe           *probe `json:"channel_probe"`
	Points          shortList[struct {
		Point
		Value *float64 `json:"value"` // which must not default to 0
	}] `json:"points"`
}

// UnmarshalJSON reads the experiment and the counts, and works the rest out again.
func (c *Curve) UnmarshalJSON(data []byte) error { return c.read(data, "") }

// read takes the release that wrote the curve's file, or "".
func (c *Curve) read(data []byte, writer string) error {
	var saved savedCurve
	if err := json.Unmarshal(data, &saved); err != nil {
		return textual.ExplainJSON(err, data)
	}
	e := &saved.Experiment
	if err := e.complete(); err != nil {
		return err
	}
	saved.migrate(writer)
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
	*c = Curve{Experiment: *e, Points: points, counter: saved.counter, probe: saved.Probe}
	c.advance()
	return nil
}
