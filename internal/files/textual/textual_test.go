package textual

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"
)

func TestEveryWayOfSavingGivesTheSameText(t *testing.T) {
	const saved, want = "é 1\u00a0\u22122\r\n3\r\r\n4\r", "é 1 -2\n3\n\n4\n"
	little, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(saved)
	big, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(saved)
	for text, want := range map[string]string{
		saved: want, "\ufeff" + saved: want, little: want, big: want, "": "", "1": "1", "caf\xe9\r\n": "caf\xe9\n", "1\xe2\x88": "1\xe2\x88",
		strings.Repeat(saved, 2000): strings.Repeat(want, 2000),
	} {
		dripped, err := io.ReadAll(NewReader(iotest.OneByteReader(strings.NewReader(text))))
		if got := Clean([]byte(text)); got != want || string(dripped) != want || err != nil {
			t.Errorf("%.40q gives %.40q whole, and %.40q, %v a byte at a time", text, got, dripped, err)
		}
	}
}

func TestDecodeJSON(t *testing.T) {
	var value struct {
		N    int    `json:"n"`
		Name string `json:"name"`
		List []int  `json:"list"`
	}
	if err := DecodeJSON([]byte("\ufeff{\r\n\"name\": \"\u22121\"}\r\n"), &value); err != nil || value.Name != "\u22121" {
		t.Errorf("got %+v, %v", value, err)
	}
	for text, cause := range map[string]string{
		" ":               "the text is empty",
		`{"n":`:           "cut short",
		"{\n\"n\": 1,\n}": "line 3 is not valid JSON",
		`{"n": 1.5}`:      "n: expected a whole number, found number 1.5",
		`{"list": "1"}`:   "list: expected a list, found string",
		`[1]`:             "expected an object, found array",
		`{"m": 1}`:        `unknown field "m"`,
		"{}\n{}":          "more text follows the JSON that ends on line 1",
	} {
		if err := DecodeJSON([]byte(text), &value); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: got %v, want an error with %q", text, err, cause)
		}
	}
}
