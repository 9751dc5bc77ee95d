package textual

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// DecodeJSON reads one JSON value, in any encoding that [NewReader] knows. It
// refuses unknown fields, and its errors speak of the text, not of Go types.
func DecodeJSON(data []byte, value any) error {
	// Strings must come through unchanged, so this is not Clean.
	text, _, _ := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(value); err != nil {
		return ExplainJSON(err, text)
	}
	if end := decoder.InputOffset(); len(bytes.TrimSpace(text[end:])) > 0 {
		return fmt.Errorf("more text follows the JSON that ends on line %d", lineAt(text, end))
	}
	return nil
}

func lineAt(text []byte, offset int64) int {
	return 1 + bytes.Count(text[:min(max(offset, 0), int64(len(text)))], []byte("\n"))
}

// ExplainJSON rewords an error from decoding a text, so that it names no Go type.
func ExplainJSON(err error, text []byte) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("line %d is not valid JSON: %w", lineAt(text, syntax.Offset-1), err)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		name := "the value"
		if wrong.Field != "" {
			name = wrong.Field[strings.LastIndexByte(wrong.Field, '.')+1:]
		}
		return fmt.Errorf("%s: expected %s, found %.40s", name, describe(wrong.Type), wrong.Value)
	}
	switch {
	case errors.Is(err, io.EOF):
		return errors.New("the text is empty")
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("the JSON is cut short")
	}
	return fmt.Errorf("%.200s", strings.TrimPrefix(err.Error(), "json: "))
}

func describe(t reflect.Type) string {
	switch value := reflect.Zero(t); {
	case value.CanInt():
		return "a whole number"
	case value.CanUint():
		return "a whole number from 0"
	case value.CanFloat():
		return "a number"
	case t.Kind() == reflect.Bool:
		return "true or false"
	case t.Kind() == reflect.String:
		return "a string"
	case t.Kind() == reflect.Slice || t.Kind() == reflect.Array:
		return "a list"
	}
	return "an object"
}
