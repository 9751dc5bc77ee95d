package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/pflag"

	"github.com/polarfec/polarfec/cmd/polarfec/internal/framefile"
	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/files/textual"
)

func (f *codeFlags) defineDynamicFrozen(flags *pflag.FlagSet) {
	c := &f.config
	flags.Var(parsed(&c.Convolution, "octal", parseName), "convolution", "the polynomial of a PAC code, such as 133; its leftmost bit is c_0")
	flags.Var(&value{kind: "rules", set: func(text string) error {
		f.pending = append(f.pending, func() error { return f.readConstraints(text) })
		return nil
	}}, "dynamic-frozen", "frozen bits that are sums of earlier inputs, as 8=6,9=6+7 or @FILE; the flag may be repeated")
	flags.Var(whole(&c.DesignDistance, 1), "design-distance", "that of the BCH code behind ebch (default the greatest that has room)")
	flags.StringVar(&f.generator, "generator", "", "the code that the rows of this text `file` span; -n and -k may be left out")
	flags.StringVar(&f.parityChecks, "parity-checks", "", "or the code of the parity checks in this text `file`")
}

func (f *codeFlags) readConstraints(text string) error {
	constraints, err := readList(text, f.parseConstraints)
	if err != nil {
		return fmt.Errorf("--dynamic-frozen: %w", err)
	}
	f.config.DynamicFrozen = append(f.config.DynamicFrozen, constraints...)
	return nil
}

// parseConstraints reads rules such as 9=6+7, parted by commas, semicolons or lines.
func (l *lists) parseConstraints(data []byte) (constraints []codec.Constraint, err error) {
	first := l.shown([]int{0})[0]
	for rule := range strings.FieldsFuncSeq(textual.Clean(data), func(c rune) bool { return strings.ContainsRune(",;\r\n", c) }) {
		if strings.TrimSpace(rule) == "" {
			continue
		}
		position, sum, ok := strings.Cut(rule, "=")
		if !ok {
			return nil, fmt.Errorf("%.40q is not a rule such as 9=6+7", rule)
		}
		var named []int
		for _, word := range append([]string{position}, strings.Split(sum, "+")...) {
			number, err := parseWhole(word, first)
			if err != nil {
				return nil, fmt.Errorf("position %.20q of %.40q: %w", word, rule, err)
			}
			named = append(named, number-first)
		}
		constraints = append(constraints, codec.Constraint{Position: named[0], Sources: named[1:]})
	}
	return constraints, nil
}

// codeOfMatrix builds the code of --generator or --parity-checks.
func (f *codeFlags) codeOfMatrix() (*codec.Code, error) {
	build, path := codec.FromGenerator, f.generator
	if f.all.Changed("parity-checks") {
		if f.all.Changed("generator") {
			return nil, errors.New("give --generator or --parity-checks, not both")
		}
		build, path = codec.FromParityChecks, f.parityChecks
	}
	rows, err := parseFile(path, parseMatrix)
	if err == nil {
		err = f.readPositions()
	}
	if err != nil {
		return nil, err
	}
	code, err := build(rows, f.config)
	return code, f.inFlagNames(err)
}

// parseMatrix reads a row of bits from each line that has any.
func parseMatrix(data []byte) (rows [][]byte, err error) {
	text := strings.NewReplacer("[", " ", "]", " ").Replace(textual.Clean(data))
	for line := range strings.Lines(text) {
		if line, _, _ = strings.Cut(line, "#"); strings.Trim(line, " \t\r\n,;") == "" {
			continue
		}
		bits, err := framefile.Bits([]byte(strings.Trim(line, " \t\r\n,;")))
		row := make([]byte, len(bits))
		for i, bit := range bits {
			if row[i] = byte(bit); bit != 0 && bit != 1 {
				err = fmt.Errorf("a bit must be 0 or 1, not %v", bit)
			}
		}
		if err != nil {
			return nil, fmt.Errorf("row %d of the matrix: %w", len(rows), err)
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// A matrix is printed as --generator reads it.
type matrix [][]byte

func (m matrix) text(w *bytes.Buffer) {
	for _, row := range m {
		w.Write(append(framefile.AppendDigits(nil, row), '\n'))
	}
}

// MarshalJSON writes lists of numbers, where bytes would become base64.
func (m matrix) MarshalJSON() ([]byte, error) {
	return json.Marshal(json.RawMessage(strings.ReplaceAll(fmt.Sprint([][]byte(m)), " ", ",")))
}

func parseCRCValue(text string) (uint32, error) {
	number, err := parseWhole[int64](text, 0)
	if number > math.MaxUint32 {
		return 0, errors.New("has more than 32 bits")
	}
	return uint32(number), err
}
