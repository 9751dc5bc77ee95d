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

	title    int  // the last line that was passed over as one
	loneZero bool // the first row is what pandas writes above a column with no name
}

func (t *table) started() bool { return t.rows > 0 || t.rowWidth > 0 }

// position is the number of the next value.
func (t *table) position() int64 { return t.passed + int64(len(t.row)) }

// extend takes the row with a word's values added.
func (t *table) extend(row []float64) {
	t.rowWidth += int64(len(row) - len(t.row))
	t.row = row
	switch {
	case t.rowWidth <= 2*int64(t.Length):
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
	if t.rows++; t.rows == 1 {
		t.width = width
	}
	isTable := t.width == 1 || t.width == length
	switch {
	case t.Flatten || (isTable && width == t.width) || (t.rows == 1 && width%length == 0):
		t.pass()
	case t.rows > 1 && !isTable:
		return fmt.Errorf("the row before has %d values, but a frame has %d%s", t.width, length, t.advice(t.width))
	case t.rows > 1 && t.width == 1:
		return fmt.Errorf("this row has %d values, but those before it have one%s", width, t.advice(width))
	case t.rows > 1 && width < length:
		return fmt.Errorf("frame %d has only %d of its %d values: it is cut off, or a cell is empty", t.passed/length, width, length)
	case t.rows > 1:
		return fmt.Errorf("this row has %d values, but a frame has %d", width, length)
	}
	return nil
}

func (t *table) advice(width int64) string {
	switch length := int64(t.Length); {
	case width == 2:
		return ": keep one column, or add --decimal-comma if 1,5 is one number"
	case width == length-1:
		return ": a cell may be empty"
	case width == length+1:
		return ": remove any column that numbers the rows"
	case width > length && width <= 2*length:
		return ": decimal commas need semicolons between the numbers, and frames in columns need transposing"
	}
	return ": transpose a table with a frame in each column, or add --flatten to read the rows one after another"
}

// finish passes a lone row, which no other came to contradict.
func (t *table) finish() error {
	if t.pass(); t.title > 0 && (t.passed == 0 || t.passed%int64(t.Length) != 0) {
		t.warn(fmt.Sprintf("line %d was passed over as a title", t.title))
	}
	if t.loneZero && t.passed%int64(t.Length) == 1 {
		t.warn("if the first 0 is a header, as pandas writes one, every frame is off by a value: remove it")
	}
	return io.EOF
}
