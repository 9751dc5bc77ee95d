package sim

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/polarfec/polarfec/codec/codefile"
	"github.com/polarfec/polarfec/internal/files/wholefile"
)

// Limits on a results file.
const (
	MaxCurves      = 1000
	MaxTotalLength = 1 << 25  // the sum of the curves' n, or mother length if that is more
	MaxFileSize    = 64 << 20 // bytes
)

var errTooLarge = fmt.Errorf("a results file is limited to %d curves, %d bits of code length in all, and %d MiB", MaxCurves, MaxTotalLength, MaxFileSize>>20)

func isCSV(path string) bool { return strings.EqualFold(filepath.Ext(path), ".csv") }

// Save writes a results file, or CSV if the path ends in ".csv". It replaces an
// earlier file atomically, so that a crash leaves the one or the other whole.
func Save(path string, curves ...*Curve) error {
	if ending := strings.ToLower(filepath.Ext(path)); slices.Contains([]string{".svg", ".png", ".pdf"}, ending) {
		return fmt.Errorf("%s: results are saved as .json or .csv, and plot draws a figure from the .json", path)
	}
	if isCSV(path) {
		var table bytes.Buffer
		if err := WriteCSV(&table, curves...); err != nil {
			return err
		}
		return wholefile.Write(path, table.Bytes())
	}
	data, err := Marshal(curves...)
	if err != nil {
		return err
	}
	return wholefile.Write(path, data)
}

// Autosave returns a progress function for [Curve.Run]. It saves the curves when
// a point has ended and otherwise once a second, but less often if saving would
// take more than a twentieth of the time. Call [Save] when the run has ended.
func Autosave(path string, curves ...*Curve) func() error {
	var cost time.Duration
	last, saved := time.Now(), 0
	return func() error {
		finished := 0
		for _, c := range curves {
			finished += len(c.Finished())
		}
		start := time.Now()
		if wait := start.Sub(last); wait < 20*cost || finished == saved && wait < time.Second {
			return nil
		}
		err := Save(path, curves...)
		last, cost, saved = time.Now(), time.Since(start), finished
		return err
	}
}

// Load reads a results file.
func Load(path string) ([]*Curve, error) {
	if isCSV(path) {
		return nil, fmt.Errorf("%s: a CSV file cannot be resumed or read back, as one saved in JSON can: choose another name, or remove it", path)
	}
	data, err := wholefile.Read(path, MaxFileSize)
	if err != nil {
		return nil, err
	}
	curves, err := Unmarshal(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return curves, nil
}

// Resume returns a curve for each experiment, with the counts that a results
// file has for it, if the file exists. Experiments may have been added since,
// and may have more points, other limits or another label. Any other difference
// is an error, because saving the curves would lose results. A list above 32 that
// names no arithmetic goes on in "float" if it was saved so, as 0.1.0 did by default.
func Resume(path string, experiments ...Experiment) ([]*Curve, error) {
	saved, err := loadIfAny(path)
	if err != nil {
		return nil, err
	}
	if len(experiments) > MaxCurves {
		return nil, errTooLarge
	}
	curves := make([]*Curve, len(experiments))
	for i, e := range experiments {
		if curves[i], err = NewCurve(e); err != nil {
			return nil, err
		}
	}
	fresh := slices.Clone(curves)
	formerly := func(c, old *Curve) *Experiment {
		e := c.Experiment
		if experiments[slices.Index(curves, c)].Decoder.Arithmetic == "" && old.Experiment.hasFormerDefault() {
			e.Decoder.Arithmetic = old.Experiment.Decoder.Arithmetic
		}
		return &e
	}
	for _, old := range saved {
		at := slices.IndexFunc(fresh, func(c *Curve) bool { return c.Experiment.departure(&old.Experiment) == "" })
		if at < 0 {
			at = slices.IndexFunc(fresh, func(c *Curve) bool { return formerly(c, old).departure(&old.Experiment) == "" })
		}
		if at < 0 {
			difference := "this run leaves it out"
			if len(fresh) > 0 {
				difference = formerly(fresh[0], old).departure(&old.Experiment)
			}
			return nil, fmt.Errorf("%s holds another experiment, %q: %s; choose another file, or remove it", path, old.Experiment.Name(), difference)
		}
		fresh[at].Experiment.Decoder.Arithmetic = old.Experiment.Decoder.Arithmetic
		fresh[at].Points = slices.DeleteFunc(old.Points, func(p *Point) bool { return p.Frames == 0 })
		fresh[at].revision = old.revision
		fresh[at].advance()
		fresh = slices.Delete(fresh, at, at+1)
	}
	return curves, nil
}

// loadIfAny takes a missing or empty file to hold no curves.
func loadIfAny(path string) ([]*Curve, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a regular file, so results cannot be kept in it", path)
	case info.Size() == 0:
		return nil, nil
	}
	return Load(path)
}

// departure says why the experiment does not continue an old one, or is empty if it does.
func (e *Experiment) departure(old *Experiment) string {
	if !codefile.Equal(e.Code, old.Code) {
		return "its code differs"
	}
	now, then := e.identity(), old.identity()
	keys := slices.Concat(slices.Sorted(maps.Keys(now)), slices.Sorted(maps.Keys(then)))
	for _, key := range keys {
		if !bytes.Equal(now[key], then[key]) {
			return fmt.Sprintf("its %s differs", key)
		}
	}
	if e.Axis() != old.Axis() {
		return fmt.Sprintf("its points are given by %s", old.Axis())
	}
	values := e.values()
	for _, value := range old.values() {
		if !slices.Contains(values, value) {
			return fmt.Sprintf("this run leaves out its point at %s %v (to add points, list the old ones too)", old.Axis(), value)
		}
	}
	return ""
}

// identity returns, by JSON key, the settings besides the code that a resumed run may not change.
func (e *Experiment) identity() (settings map[string]json.RawMessage) {
	data, _ := json.Marshal(experimentJSON{experimentFields: (*experimentFields)(e), Design: e.design()}) // a complete experiment has no NaN
	_ = json.Unmarshal(data, &settings)
	for _, free := range []string{"label", "ebn0", "esn0", "probability", "min_fer", "min_ber", "max_errors", "max_frames", "max_seconds"} {
		delete(settings, free)
	}
	return settings
}
