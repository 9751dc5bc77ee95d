//go:build cgo

package main

import (
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/polarfec/polarfec/codec"
)

// The library itself is tested from C, in the folder test. This catches an
// option that is added to Go and forgotten in the header or in its reader.
func TestEveryOptionIsInC(t *testing.T) {
	read := func(path string) string {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	for reader, options := range map[string]any{"config.go": codec.Config{}, "runner.go": codec.DecoderOptions{}} {
		for field := range reflect.TypeOf(options).Fields() {
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			if name == "-" {
				name = strings.ToLower(field.Name)
			}
			if !regexp.MustCompile(`\bo\.` + name + `\b`).MatchString(read(reader)) {
				t.Errorf("%s does not read the option %s", reader, name)
			}
		}
	}
}
