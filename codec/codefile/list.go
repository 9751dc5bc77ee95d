package codefile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/polarfec/polarfec/internal/files/textual"
	"github.com/polarfec/polarfec/internal/plan"
)

// ParseList reads an order or a set of distinct positions, and returns them as
// listed, counted from 0. With oneBased the text counts from 1, as MATLAB does.
//
// Commas, semicolons, spaces or lines part the numbers. Brackets, quotes, title
// lines, comments and a declaration such as "frozen = [" are passed over. What
// could be read in two ways is an error that names the line.
func ParseList(data []byte, oneBased bool) ([]int, error) {
	if err := checkSize(data); err != nil {
		return nil, err
	}
	var r listReader
	if oneBased {
		r.base = 1
	}
	return r.read(textual.Clean(data), 1)
}

var (
	// declaration is the code before a literal, as in "int f[4] = {" or "np.array([".
	declaration = regexp.MustCompile(`^(?:.*[=:]\s*)?(?:[\w.]+(\(\[)|([\[{]))\s*(?:[\d\[]|$)|^.*=\s*(\()\s*(?:\d|$)`)
	// onlyField is a JSON object that holds nothing but the list.
	onlyField = regexp.MustCompile(`^\s*\{(\s*"[^"]*"\s*:\s*\[[^\]]*\]\s*)\}\s*$`)
	// missing is what programs write in place of a number. It is no title.
	missing = regexp.MustCompile(`(?i)^[+-]?(?:nan|inf|infinity|n/?a|null|none)(?:$|[,;\t])`)
	// dtype is how NumPy ends the arrays that it prints.
	dtype = regexp.MustCompile(`\b(dtype=[\w.]+|shape=\(\d+,\))`)
	// labelled is a title that runs on into numbers, which may be the first of the list.
	labelled = regexp.MustCompile(`(?:(?:^|[^\w.])\d+[\s,;]+\d+|\w\w\s*[:=]\s*\d+|\pL\s+0)[\s,;]*$`)
	// decimalComma is the end of a whole number, as spreadsheets write it in much of the world.
	decimalComma = regexp.MustCompile(`\b,(?:00?|0{4,})([eE]\+?\d+)?\b`)
	emptyCell    = regexp.MustCompile(`\d+(?: *[,;]){2,} *\d+`)
	// innerComma is a comma that may be part of a number.
	innerComma = regexp.MustCompile(`\d,\d+\s*;\s*\d|\d\s*;\s*\d+,\d|\b[1-9]\d?,0\d\d\b`)
)

type listReader struct {
	base    int
	list    []int
	seen    map[int]bool
	depth   int  // of open brackets
	closed  bool // a declaration's brackets have closed, so the list is over
	literal bool // the list began with a declaration
	columns int  // of the last title line, if it may be a table's header
}

// read numbers the lines from number.
func (r *listReader) read(text string, number int) ([]int, error) {
	r.seen = map[int]bool{}
	if commas := strings.Count(text, ","); commas > 1 && commas <= plan.MaxMotherLength && commas == len(decimalComma.FindAllStringIndex(text, -1)) {
		text = decimalComma.ReplaceAllString(text, "$1")
	}
	for line := range strings.Lines(onlyField.ReplaceAllString(text, "$1")) {
		if err := r.readLine(line); err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
		number++
	}
	switch {
	case r.depth > 0:
		return nil, errors.New("a bracket is never closed, so the list may be cut short")
	case r.list == nil:
		return nil, errors.New("the text has no positions")
	}
	return r.list, nil
}

func (r *listReader) readLine(line string) error {
	line = strings.TrimFunc(line, isSeparator)
	if line == "" {
		return nil
	}
	if word := cmp.Or(missing.FindString(line), textual.CellError.FindString(line)); word != "" {
		return fmt.Errorf("%q is not a whole number", strings.TrimRight(word, ",;\t"))
	}
	if at := strings.IndexAny(line, "#%/"); at >= 0 && (line[at] != '/' || strings.HasPrefix(line[at:], "//")) && !textual.CellError.MatchString(line[at:]) {
		line = strings.TrimRightFunc(line[:at], isSeparator)
	}
	if r.list == nil && r.depth == 0 && isTitle(line) {
		match := declaration.FindStringSubmatchIndex(line)
		if match == nil {
			return r.readTitle(line)
		}
		line, r.literal, r.columns = line[max(match[2], match[4], match[6]):], true, 0
	}
	if strings.Contains(line, "=") {
		line = dtype.ReplaceAllString(line, "")
	}
	if r.columns > 1 && r.depth == 0 && line != "" {
		if countColumns(line) == r.columns {
			return fmt.Errorf("this is a table of %d columns: keep only the one with the positions", r.columns)
		}
		r.columns = 0
	}
	if strings.Contains(line, ",") && innerComma.MatchString(line) {
		return fmt.Errorf("%.40q may have a decimal comma or a thousands separator: write plain whole numbers", innerComma.FindString(line))
	}
	if strings.ContainsAny(line, ",;") && emptyCell.MatchString(line) {
		return fmt.Errorf("%.40q has an empty cell, so a position may be missing", emptyCell.FindString(line))
	}
	return r.readNumbers(line)
}

func isTitle(line string) bool {
	first := strings.IndexFunc(line, func(c rune) bool { return !isSeparator(c) && !strings.ContainsRune("([{+-.=*_", c) })
	if first < 0 {
		return strings.ContainsAny(line, "-=*_") // a rule under a title
	}
	c, _ := utf8.DecodeRuneInString(line[first:])
	return !unicode.IsDigit(c) && !strings.ContainsRune(")]}", c)
}

func (r *listReader) readTitle(line string) error {
	if labelled.MatchString(line) {
		return fmt.Errorf("%.40q mixes words with numbers: put the list in brackets, or start a title with #", line)
	}
	r.columns = countColumns(line)
	return nil
}

func countColumns(line string) int {
	return 1 + strings.Count(line, ",") + strings.Count(line, ";") + strings.Count(line, "\t")
}

func (r *listReader) readNumbers(line string) error {
	for line != "" {
		end := strings.IndexFunc(line, func(c rune) bool { return isSeparator(c) || strings.ContainsRune("([{)]}", c) })
		if end < 0 {
			end = len(line)
		}
		switch {
		case end > 0:
			if err := r.add(line[:end]); err != nil {
				return err
			}
		case strings.ContainsRune("([{", rune(line[0])):
			r.depth, end = r.depth+1, 1
		case strings.ContainsRune(")]}", rune(line[0])):
			r.depth, end = r.depth-1, 1
			r.closed = r.literal && r.depth <= 0
		}
		if r.depth < 0 {
			return errors.New("a bracket closes that was never opened")
		}
		line = strings.TrimLeftFunc(line[end:], isSeparator)
	}
	return nil
}

func isSeparator(c rune) bool { return unicode.IsSpace(c) || strings.ContainsRune(`,;|"'`, c) }

func (r *listReader) add(word string) error {
	value, err := strconv.ParseFloat(word, 64)
	position := value - float64(r.base)
	switch {
	case word == "...":
		return errors.New(`"..." may stand for positions that were not printed: write the list out without it`)
	case strings.EqualFold(word, "awgn") || strings.EqualFold(word, "bec") || strings.EqualFold(word, "bsc"):
		return fmt.Errorf("%q is not a position: this looks like an AFF3CT file, not a plain list", word)
	case err != nil || value != math.Trunc(value) || strings.Contains(word, "_"):
		return fmt.Errorf("%.40q is not a whole number", word)
	case r.closed:
		return fmt.Errorf("%.40s comes after the list's closing bracket", word)
	case position < 0 || position >= plan.MaxMotherLength:
		return fmt.Errorf("position %.40s is outside %d to %d", word, r.base, plan.MaxMotherLength-1+r.base)
	case r.seen[int(position)]:
		return fmt.Errorf("position %.40s is repeated", word)
	}
	r.seen[int(position)] = true
	r.list = append(r.list, int(position))
	return nil
}
