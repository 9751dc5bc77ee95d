package framefile

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/polarfec/polarfec/internal/files/textual"
)

const (
	// pieceSize is how much of a line is held at once. A line may be of any length.
	pieceSize = 64 << 10
	// maxWord has room for the largest float64 written out in full.
	maxWord = 512
)

// A textReader cuts text into words and rows. What the words mean is up to
// its vocabulary, and whether the rows make frames is up to its table.
type textReader struct {
	in         *bufio.Reader
	vocabulary vocabulary
	table      table

	line    int
	midLine bool // the next piece goes on with this line
	skip    bool // the rest of the line is a title or a comment
	quoted  bool
	depth   int // of open brackets, within which lines may wrap
	word    []byte

	afterIndex         byte // the separator after a first column that numbers the rows, if there is one
	comma              commaUse
	fileMark, wordMark byte // the first decimal mark, and the latest
}

type commaUse int

const (
	commaUnknown commaUse = iota
	commaSeparates
	commaIsDecimal
)

func newTextReader(file io.Reader, o Options, v vocabulary) *textReader {
	r := &textReader{in: bufio.NewReaderSize(textual.NewReader(file), pieceSize), vocabulary: v, table: table{Options: o}}
	if o.DecimalComma {
		r.comma = commaIsDecimal
	}
	return r
}

// Numbers reads a list of numbers as it would read LLRs, whatever its rows.
func Numbers(text []byte) ([]float64, error) { return readAll(text, llrWords) }

// Bits does the same for a list of 0s and 1s.
func Bits(text []byte) ([]float64, error) { return readAll(text, bitWords) }

func readAll(text []byte, v vocabulary) (numbers []float64, err error) {
	r := newTextReader(bytes.NewReader(text), Options{Length: 1, Flatten: true}, v)
	for err == nil {
		numbers, err = r.more(numbers)
	}
	if !errors.Is(err, io.EOF) {
		return nil, err
	}
	if len(numbers) == 0 {
		return nil, errors.New("there are no numbers")
	}
	return numbers, nil
}

// more is a source. It reads every line that has arrived.
func (r *textReader) more(values []float64) ([]float64, error) {
	r.table.ready = values
	for {
		err := r.readPiece()
		waiting, _ := r.in.Peek(r.in.Buffered())
		if err != nil || bytes.IndexByte(waiting, '\n') < 0 {
			return r.table.ready, err
		}
	}
}

func (r *textReader) readPiece() error {
	piece, end := r.in.ReadSlice('\n')
	starts, atEOF := !r.midLine, errors.Is(end, io.EOF)
	if r.midLine = errors.Is(end, bufio.ErrBufferFull); end != nil && !r.midLine && !atEOF {
		return end
	}
	if starts {
		r.line++
		r.skip, r.quoted = false, false
	}
	if !r.table.started() && bytes.ContainsFunc(piece, isBinary) {
		return errors.New("this is binary data, not text: name its format with --input-format")
	}
	if starts && !r.table.started() {
		piece = r.skipHeading(piece)
	}
	if at := bytes.IndexByte(piece, r.afterIndex); starts && r.afterIndex != 0 && at >= 0 && len(withoutComment(piece[:at])) == at {
		piece = piece[at+1:]
	}
	err := r.scan(piece)
	if err == nil && !r.midLine {
		err = r.endLine()
	}
	if err == nil && atEOF {
		if r.depth > 0 {
			return errors.New("a bracket is never closed, so the text may be cut off")
		}
		return r.table.finish()
	}
	if err != nil {
		return fmt.Errorf("line %d: %w", r.line, err)
	}
	return nil
}

func isBinary(c rune) bool { return c < ' ' && (c < '\t' || c > '\r') }

type class uint8

const (
	inWord class = iota
	space
	comma
	semicolon
	quote
	opening
	closing
)

var classes = [256]class{
	' ': space, '\t': space, '\n': space, '\v': space, '\f': space, '|': space, ',': comma, ';': semicolon,
	'"': quote, '\'': quote, '[': opening, '{': opening, ']': closing, '}': closing,
}

func (r *textReader) scan(piece []byte) (err error) {
	for i := 0; i < len(piece) && !r.skip && err == nil; i++ {
		c := piece[i]
		class := classes[c]
		if class == comma && r.isDecimal(piece) {
			class = inWord
		}
		switch {
		case (c == '#' || c == '%') && len(r.word) == 0 && !textual.CellError.Match(piece[i:]):
			r.skip = true
		case class == inWord:
			if c == '.' || c == ',' {
				r.wordMark = c
			}
			if r.word = append(r.word, c); len(r.word) == maxWord {
				err = r.cutWord()
			}
		default:
			if err = r.endWord(); err == nil {
				err = r.punctuate(class)
			}
		}
	}
	return err
}

func (r *textReader) punctuate(c class) error {
	switch c {
	case quote:
		r.quoted = !r.quoted
	case opening:
		r.depth++
	case closing:
		if r.depth--; r.depth < 0 {
			return errors.New("a bracket closes that was never opened")
		}
		return r.table.endRow()
	case semicolon:
		if r.depth > 0 { // MATLAB's end of a row
			return r.table.endRow()
		}
	}
	return nil
}

// separatingComma matches where a comma cannot be a decimal mark: not between
// two digits, or twice in a number.
var separatingComma = regexp.MustCompile(`\D,|^,|,\D|,\d+,`)

// isDecimal says what a comma in a piece of a line is. The first comma outside
// quotes settles that for the file: it is decimal only if something else parts the numbers.
func (r *textReader) isDecimal(piece []byte) bool {
	if r.quoted {
		return true
	}
	if r.comma == commaUnknown {
		piece, r.comma = withoutComment(piece), commaSeparates
		if r.depth == 0 && !separatingComma.Match(piece) && bytes.ContainsAny(bytes.TrimSpace(piece), "; \t|") {
			r.comma = commaIsDecimal
		}
	}
	return r.comma == commaIsDecimal
}

// cutWord deals with a word that has grown too long to be a number.
func (r *textReader) cutWord() error {
	if r.vocabulary.runs && len(bytes.Trim(r.word, r.vocabulary.digits+"x")) == 0 {
		return r.endWord()
	}
	if isBinaryDigits(r.word) {
		return errBitsAsLLRs
	}
	return fmt.Errorf("%.20q… is too long to be a number", r.word)
}

func (r *textReader) endWord() error {
	word := r.word
	if r.word = r.word[:0]; len(word) == 0 {
		return nil
	}
	row, err := r.vocabulary.parse(r.table.row, word, &r.table)
	if err != nil {
		return err
	}
	if r.fileMark = cmp.Or(r.fileMark, r.wordMark); r.fileMark != r.wordMark {
		return fmt.Errorf("%.40q mixes decimal points and commas in one file: save it with no thousands separators", word)
	}
	r.table.extend(row)
	return nil
}

func (r *textReader) endLine() error {
	if err := r.endWord(); err != nil || r.depth > 0 {
		return err
	}
	return r.table.endRow()
}
