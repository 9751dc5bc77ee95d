package sim

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/files/textual"
)

// WriteCSV writes a header, then a line for each point. A cell is empty if it
// does not apply, and so is a rate for which no error was seen.
func WriteCSV(w io.Writer, curves ...*Curve) error {
	lines := [][]string{strings.Fields(`label ebn0 esn0 probability frames frame_errors undetected_errors bit_errors
		fer fer_low fer_high ber ber_low ber_high seconds decode_seconds target_fer threshold
		code n k redesign list_size adaptive arithmetic crc_paths channel modulation seed polarfec
		ml_errors points demapper interleaver axis algorithm iterations`)}
	for _, c := range curves {
		e, d := &c.Experiment, &c.Experiment.Decoder
		var target, threshold *float64
		if found, ok := c.Threshold(); ok {
			target, threshold = &e.TargetFER, &found.Value
		}
		setup := cells(e.Code.String(), e.Code.N(), e.Code.K(), e.Redesign, d.ListSize, d.Adaptive, d.Arithmetic, d.CRCPaths, e.Channel, e.Modulation, e.Seed)
		if size := e.Imported; size != nil {
			setup = cells("", known(size.N), known(size.K), "", "", "", "", "", e.Channel, e.Modulation, "")
		}
		for _, r := range c.rows() {
			results := cells(textual.Printable(c.Name()), r.EbN0, r.EsN0, r.Probability, r.Frames, r.FrameErrors, r.UndetectedErrors, r.BitErrors,
				r.FER, r.FERLow, r.FERHigh, r.BER, r.BERLow, r.BERHigh, r.Seconds, r.DecodeSeconds, target, threshold)
			lines = append(lines, slices.Concat(results, setup, cells(cmp.Or(c.counter.Release, codec.Version), r.MLErrors, r.OwnPoint, e.Demapper, e.Interleaver, e.Axis(), d.Algorithm, known(d.Iterations))))
		}
	}
	return csv.NewWriter(w).WriteAll(lines)
}

// known leaves the cell of a size empty if it is 0.
func known(size int) any {
	if size == 0 {
		return ""
	}
	return size
}

// isFormula reports whether a spreadsheet would run a text.
func isFormula(text string) bool {
	return strings.IndexAny(strings.TrimLeft(text, " "), "=+-@\t\r") == 0
}

func cells(values ...any) []string {
	line := make([]string, len(values))
	for i, value := range values {
		switch value := value.(type) {
		case *float64:
			if value != nil {
				line[i] = fmt.Sprintf("%.8g", *value)
			}
		case float64:
			line[i] = fmt.Sprintf("%.8g", value)
		case string:
			if line[i] = value; isFormula(value) {
				line[i] = "'" + value
			}
		default:
			line[i] = fmt.Sprint(value)
		}
	}
	return line
}
