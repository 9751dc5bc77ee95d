package sim

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/polarfec/polarfec/internal/files/textual"
	"github.com/polarfec/polarfec/internal/files/wholefile"
)

// Limits on a results file.
const (
	MaxCurves      = 1000
	MaxTotalLength = 1 << 25  // the sum of the curves' n, or mother length if that is more
	MaxFileSize    = 64 << 20 // bytes
)

var errTooLarge = fmt.Errorf("a results file is limited to %d curves, %d bits of code length in all, and %d MiB", MaxCurves, MaxTotalLength, MaxFileSize>>20)

// checkCount applies the limits that need no work to check.
func checkCount(experiments []Experiment) error {
	var length int64
	for _, e := range experiments {
		if e.Code != nil {
			length += e.length()
		}
	}
	if len(experiments) > MaxCurves || length > MaxTotalLength {
		return errTooLarge
	}
	return nil
}

func isCSV(path string) bool { return strings.EqualFold(filepath.Ext(path), ".csv") }

// A File is a results file that one run has to itself, from [Open] to Close.
type File struct {
	// Curves is what Save writes. At first it is what the file held.
	Curves []*Curve
	// TrustChannel lets Resume and Append go on with an own channel that does not repeat
	// itself, such as real hardware. The caller vouches that it has not changed.
	TrustChannel bool

	path string
	lock *wholefile.Lock
}

// Open locks a results file and reads it, if it exists. Until Close, another Open or
// [Save] of that file fails, in any process. A process that is killed leaves no lock in force.
func Open(path string) (*File, error) {
	if _, err := hasResults(path); err != nil { // a device must not be locked
		return nil, err
	}
	lock, err := wholefile.Acquire(path)
	if err != nil {
		return nil, err
	}
	curves, err := loadIfAny(path)
	if err != nil {
		lock.Release()
		return nil, err
	}
	return &File{Curves: curves, path: path, lock: lock}, nil
}

// Save writes the curves, as the function [Save] does.
func (f *File) Save() error {
	data, err := contents(f.path, f.Curves)
	if err != nil {
		return err
	}
	return f.lock.Write(data)
}

// Autosave returns a progress function that saves the curves, as the function [Autosave] does.
func (f *File) Autosave() func() error { return autosave(f.Save, f.Curves) }

// Close lets others have the file. It does not save.
func (f *File) Close() { f.lock.Release() }

// Save writes a results file, or CSV if the path ends in ".csv". It replaces an
// earlier file atomically, so that a crash leaves the one or the other whole.
// It fails if a run has the file open.
func Save(path string, curves ...*Curve) error {
	data, err := contents(path, curves)
	if err != nil {
		return err
	}
	return wholefile.Write(path, data)
}

// contents returns the curves in the format that a file's name asks for.
func contents(path string, curves []*Curve) ([]byte, error) {
	if ending := strings.ToLower(filepath.Ext(path)); slices.Contains([]string{".svg", ".png", ".pdf"}, ending) {
		return nil, fmt.Errorf("%s: results are saved as .json or .csv, and plot draws a figure from them", path)
	}
	if !isCSV(path) {
		return Marshal(curves...)
	}
	var table bytes.Buffer
	err := WriteCSV(&table, curves...)
	return table.Bytes(), err
}

// Autosave returns a progress function for [Curve.Run]. It saves the curves when
// a point has ended and otherwise once a second, but less often if saving would
// take more than a twentieth of the time. Call [Save] when the run has ended.
// It does not keep a second run from the file, as a [File] does.
func Autosave(path string, curves ...*Curve) func() error {
	return autosave(func() error { return Save(path, curves...) }, curves)
}

func autosave(save func() error, curves []*Curve) func() error {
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
		err := save()
		last, cost, saved = time.Now(), time.Since(start), finished
		return err
	}
}

// Load reads a results file. It also reads what AFF3CT prints, and CSV whose header
// names the points, frames and frame_errors: their curves are as from [FromCounts].
func Load(path string) ([]*Curve, error) { return load(path, true) }

func load(path string, takeTables bool) (curves []*Curve, err error) {
	data, err := wholefile.Read(path, MaxFileSize)
	if err != nil {
		return nil, err
	}
	switch text := textual.Clean(data); {
	case isJSON(text):
		curves, err = Unmarshal(data)
	case takeTables:
		curves, err = readTables(text, strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)))
	default:
		err = errors.New("not a results file in JSON, and a run would overwrite it: choose another name")
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return curves, nil
}

// loadIfAny reads a file that a run is about to replace. One that is missing or empty holds no curves.
func loadIfAny(path string) ([]*Curve, error) {
	switch has, err := hasResults(path); {
	case !has:
		return nil, err
	case isCSV(path):
		return nil, fmt.Errorf("%s exists, and a CSV file cannot be resumed, as one saved in JSON can: choose another name", path)
	}
	return load(path, false)
}

// hasResults reports whether there is anything to read at a path where a run is to keep its results.
func hasResults(path string) (bool, error) {
	info, err := os.Stat(path)
	switch {
	case wholefile.IsDescriptor(path) || err == nil && !info.Mode().IsRegular():
		return false, fmt.Errorf("%s is not a regular file, so results cannot be kept in it", path)
	case errors.Is(err, fs.ErrNotExist):
		return false, nil
	}
	return err == nil && info.Size() > 0, err
}
