// Package textual reads text as editors, spreadsheets and Windows save it.
package textual

import (
	"bytes"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// NewReader returns the text as UTF-8 with no byte-order mark and with LF for
// every line ending. Typographic minus signs and spaces become plain ones.
// UTF-16 is known by its byte-order mark.
func NewReader(r io.Reader) io.Reader {
	return transform.NewReader(r, transform.Chain(unicode.BOMOverride(transform.Nop), plainText{}))
}

// Clean does to a whole text what [NewReader] does to a stream.
func Clean(data []byte) string {
	var text strings.Builder
	text.Grow(len(data))
	_, _ = io.Copy(&text, NewReader(bytes.NewReader(data))) // bad UTF-16 is replaced, and nothing else can fail
	return text.String()
}

// plainText leaves bytes that are not UTF-8 alone, so a title in Latin-1 does no harm.
type plainText struct{ transform.NopResetter }

func (plainText) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if written == len(dst) {
			return written, read, transform.ErrShortDst
		}
		plain, size := src[read], 1
		if rest := src[read:]; plain == '\r' || plain >= utf8.RuneSelf {
			if !atEOF && (string(rest) == "\r" || !utf8.FullRune(rest)) {
				return written, read, transform.ErrShortSrc
			}
			plain, size = simplify(rest)
		}
		dst[written] = plain
		written, read = written+1, read+size
	}
	return written, read, nil
}

// simplify returns the byte that stands for the start of text, and how many it replaces.
func simplify(text []byte) (plain byte, size int) {
	if bytes.HasPrefix(text, []byte("\r\n")) {
		return '\n', 2
	}
	switch r, size := utf8.DecodeRune(text); r {
	case '\r':
		return '\n', size
	case '\u2212':
		return '-', size
	case '\u00a0', '\u2009', '\u202f', '\ufeff':
		return ' ', size
	}
	return text[0], 1
}
