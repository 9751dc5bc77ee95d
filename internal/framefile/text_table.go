package framefile

import (
	"fmt"
	"io"
)

// A table checks that the rows of a text make frames: each row is one, or there
// is one row, or one column. Anything else is most likely a matrix with a frame
// in each column, which would decode to nonsense. Values are held back until
// their row has passed.
type table struct {
	Options
	ready []float64 // values that have passed
	row   []float64 // values that are held back

	passed   int64 // values before row
	rowWidth int64 // values in this row so far, held back or not
	width    int64 // of the first row
	rows     int64

	blankCorner bool // the header's first cell is empty, so the first column may number the rows
	numbered    bool // the first row counts from 0, as the header that pandas writes
}

func (t *table) started() bool { return t.rows > 0 || t.rowWidth > 0 }

// position is the number of the next value.
func (t *table) position() int64 { return t.passed + int64(len(t.row)) }

// extend takes the row with a word's values added.
func (t *table) extend(row []float64) {
	t.rowWidth += int64(len(row) - len(t.row))
	t.row = row
	switch {
	case t.rowWidth <= 2*int64(t.Length)+1:
	case t.rows == 0 || t.Flatten:
		t.pass()
	default:
		t.row = t.row[:0] // the row is too long, and only its width is still of use
	}
}

func (t *table) pass() {
	t.passed += int64(len(t.row))
	t.ready, t.row = append(t.ready, t.row...), t.row[:0]
}

func (t *table) endRow() error {
	width, length := t.rowWidth, int64(t.Length)
	if width == 0 {
		return nil
	}
	t.rowWidth = 0
	if t.numbered {
		t.warn(fmt.Sprintf("the first row counts from 0 to %d, so it is taken as a header", t.Length-1))
		t.row, t.numbered = t.row[min(t.Length, len(t.row)):], false
	}
	if t.blankCorner && !t.Flatten && width == length+1 && len(t.row) == t.Length+1 {
		t.row, width = t.row[1:], length
	}
	if t.rows++; t.rows == 1 {
		t.width, t.numbered = width, !t.Flatten && width == length && counts(t.row)
	}
	isTable := t.width == 1 || t.width == length
	switch {
	case t.numbered:
	case t.Flatten || (isTable && width == t.width) || (t.rows == 1 && width%length == 0):
		t.pass()
	case t.rows > 1 && !isTable:
		return fmt.Errorf("the first row has %d values, but a frame has %d%s", t.width, length, t.advice(t.width))
	case t.rows > 1 && t.width == 1:
		return fmt.Errorf("this row has %d values, but those before it have one%s", width, t.advice(width))
	case t.rows > 1 && width < length:
		return fmt.Errorf("frame %d is cut off after %d of its %d values", t.passed/length, width, length)
	case t.rows > 1:
		return fmt.Errorf("this row has %d values, but a frame has %d", width, length)
	}
	return nil
}

func (t *table) advice(width int64) string {
	switch width {
	case 2:
		return ": keep one column, or add --decimal-comma if 1,5 is one number"
	case int64(t.Length) + 1:
		return ": remove the column that numbers the rows"
	}
	return ": transpose a table with a frame in each column, or add --flatten to read the rows one after another"
}

// finish passes a lone row, which no other came to contradict.
func (t *table) finish() error {
	t.pass()
	return io.EOF
}

func counts(row []float64) bool {
	for i, value := range row {
		if value != float64(i) {
			return false
		}
	}
	return len(row) > 2
}
