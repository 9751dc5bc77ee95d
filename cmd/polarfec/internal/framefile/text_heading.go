package framefile

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	// declaration is the code before a literal, as in "llr = [" or "float llr[8] = {".
	declaration = regexp.MustCompile(`^\s*[A-Za-z_][\w \[\]]*=\s*[\[{]`)
	// numeric is a word that is meant as a value, even if it is a bad one.
	numeric = regexp.MustCompile(`(?i)^[-+.(]*(\p{Nd}|(nan|na|n/a|null|none)$)`)
)

// skipHeading returns what holds data in a line that no data came before.
func (r *textReader) skipHeading(line []byte) []byte {
	if prefix := declaration.Find(line); prefix != nil {
		return line[len(prefix)-1:]
	}
	if r.skip = r.isTitle(line); r.skip {
		r.table.title = r.line
	}
	r.table.loneZero = string(line) == "0\n"
	at := bytes.IndexAny(line, ",;\t")
	if at < 0 || r.table.Flatten || r.depth > 0 {
		return line
	}
	// pandas and R leave the corner above their column of row numbers blank.
	cells := strings.Split(strings.TrimRight(strings.ReplaceAll(string(line), `"`, ""), " \n"), string(line[at]))
	if slices.Equal(cells, []string{"", "0"}) {
		r.skip, r.afterIndex = true, line[at]
		return line
	}
	indexed := cells[0] == "" && len(cells) == r.table.Length+1
	if indexed {
		cells = cells[1:]
	}
	if len(cells) == r.table.Length && counts(cells) {
		if r.skip = true; !indexed && !r.vocabulary.runs {
			r.table.warn(fmt.Sprintf("line %d counts from 0 to %d, so it is taken as a header (--flatten reads it as a frame)", r.line, len(cells)-1))
		}
	}
	if indexed && r.skip {
		r.afterIndex = line[at]
	}
	return line
}

// isTitle tells a title or a header from a row of data that has a bad cell: it
// has names, and no more numbers than names, or too few for half a frame.
func (r *textReader) isTitle(line []byte) bool {
	isGap := func(c rune) bool { return c < 128 && classes[c] != inWord }
	if end := bytes.LastIndexFunc(line, isGap); r.midLine && end >= 0 {
		line = line[:end] // a number that is cut short, as to "-", would pass for a name
	}
	var values, names int
	for word := range bytes.FieldsFuncSeq(withoutComment(line), isGap) {
		if parsed, err := r.vocabulary.parse(nil, word, &r.table); err == nil {
			values += len(parsed)
		} else if !numeric.Match(word) && !r.vocabulary.mostlyDigits(word) {
			names++
		}
	}
	return names > 0 && (values <= names || 2*values < r.table.Length)
}

// counts reports whether cells are the names that pandas gives to columns with none.
func counts(cells []string) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(i) {
			return false
		}
	}
	return len(cells) > 2
}

func withoutComment(line []byte) []byte {
	if at := bytes.IndexAny(line, "#%"); at >= 0 {
		return line[:at]
	}
	return line
}
