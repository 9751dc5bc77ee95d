package framefile

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// A vocabulary gives words their values.
type vocabulary struct {
	// parse appends a word's values to the table's row.
	parse  func(row []float64, word []byte, t *table) ([]float64, error)
	digits string
	// runs says that each digit stands alone, so a long word may be parsed in parts.
	runs bool
}

var (
	llrWords = vocabulary{parseLLR, "0123456789", false}
	bitWords = vocabulary{parseBits, "01", true}
	hexWords = vocabulary{parseHex, hexDigits + "ABCDEF", true}
)

// mostlyDigits reports whether a word is more likely a mistyped value than a name.
func (v vocabulary) mostlyDigits(word []byte) bool {
	count := 0
	for _, c := range word {
		if strings.IndexByte(v.digits, c) >= 0 {
			count++
		}
	}
	return 4*count >= 3*len(word)
}

var errBitsAsLLRs = errors.New("these are bits, not LLRs: add --hard to decode them")

func parseLLR(row []float64, word []byte, t *table) ([]float64, error) {
	if !t.started() && len(word) == t.Length && len(word) >= 8 && isBinaryDigits(word) && len(bytes.TrimRight(word, "0")) != 1 {
		return row, errBitsAsLLRs
	}
	llr, ok := parseNumber(word)
	switch {
	case !ok:
		return row, notA("a number", word)
	case math.IsNaN(llr):
		return row, fmt.Errorf("frame %d, index %d: the LLR is NaN", t.position()/int64(t.Length), t.position()%int64(t.Length))
	}
	return append(row, llr), nil
}

// Infinity, the decimal mark and the exponent as Windows, spreadsheets and Fortran spell them.
var (
	rareInfinity = regexp.MustCompile(`^[-+]?(∞|1[.,]#INF0*|\.(?i:inf))$`)
	rareMarks    = strings.NewReplacer(",", ".", "d", "e", "D", "e")
)

func parseNumber(word []byte) (float64, bool) {
	if bytes.IndexByte(word, '_') >= 0 {
		return 0, false
	}
	if bytes.IndexByte(word, ',') < 0 {
		if number, err := strconv.ParseFloat(string(word), 64); err == nil {
			return number, true
		}
	}
	number, err := strconv.ParseFloat(rareMarks.Replace(string(word)), 64)
	switch {
	case err == nil || errors.Is(err, strconv.ErrRange):
		return number, true
	case rareInfinity.Match(word) && word[0] == '-':
		return math.Inf(-1), true
	case rareInfinity.Match(word):
		return math.Inf(1), true
	}
	return math.NaN(), bytes.EqualFold(word, []byte("-nan"))
}

func isBinaryDigits(word []byte) bool {
	for _, c := range word {
		if c|1 != '1' {
			return false
		}
	}
	return true
}

func parseBits(row []float64, word []byte, _ *table) ([]float64, error) {
	switch {
	case isBinaryDigits(word):
		for _, digit := range word {
			row = append(row, float64(digit&1))
		}
		return row, nil
	case bytes.EqualFold(word, []byte("true")):
		return append(row, 1), nil
	case bytes.EqualFold(word, []byte("false")):
		return append(row, 0), nil
	}
	if bit, ok := parseNumber(word); ok && (bit == 0 || bit == 1) {
		return append(row, bit), nil
	}
	return row, notA("0 or 1", word)
}

// parseHex starts each frame on a digit. The spare bits of its last must be 0.
func parseHex(row []float64, word []byte, t *table) ([]float64, error) {
	missing := t.Length - int(t.position()%int64(t.Length))
	digits := bytes.TrimPrefix(bytes.ToLower(word), []byte("0x"))
	if len(digits) == 0 || len(bytes.Trim(digits, hexDigits)) > 0 {
		return row, notA("hexadecimal", word)
	}
	for _, c := range digits {
		digit, count := strings.IndexByte(hexDigits, c), min(4, missing)
		if digit<<count&15 != 0 {
			return row, fmt.Errorf("%.40q has more than the %d bits of a frame: they start at its first digit, and spare bits are 0", word, t.Length)
		}
		for i := range count {
			row = append(row, float64(digit>>(3-i)&1))
		}
		if missing -= count; missing == 0 {
			missing = t.Length
		}
	}
	return row, nil
}

const hexDigits = "0123456789abcdef"

func notA(what string, word []byte) error {
	if string(word) == "..." {
		return errors.New(`"..." stands for values that were not printed`)
	}
	return fmt.Errorf("%.40q is not %s", word, what)
}
