// Package option works on structs of options by reflection, so that a field
// which is declared once needs no list of fields to be kept beside it.
package option

import (
	"iter"
	"reflect"
	"strings"
)

// A Name is what an option is called in JSON, C and Python, such as
// "design_ebn0". Its flag has dashes for the underscores.
type Name string

// Fields yields the name and the value of each field of the struct that options points to.
func Fields(options any) iter.Seq2[Name, reflect.Value] {
	return func(yield func(Name, reflect.Value) bool) {
		for field, value := range reflect.ValueOf(options).Elem().Fields() {
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			if name == "-" { // it is kept out of files, and is one word
				name = strings.ToLower(field.Name)
			}
			if !yield(Name(name), value) {
				return
			}
		}
	}
}
