// Package option works on structs of options by reflection, so that a field
// which is declared once needs no list of fields to be kept beside it.
package option

import (
	"iter"
	"reflect"
	"slices"
	"strings"
	"sync"
)

// A Name is what an option is called in JSON, C and Python, such as
// "design_ebn0". Its flag has dashes for the underscores.
type Name string

var knownNames sync.Map // by type, because reading tags takes longer than building a short code

func namesOf(options reflect.Type) (names []Name) {
	if known, ok := knownNames.Load(options); ok {
		return known.([]Name)
	}
	for field := range options.Fields() {
		if !field.IsExported() { // those come last, and are no options
			break
		}
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		if name == "-" { // it is kept out of files, and is one word
			name = strings.ToLower(field.Name)
		}
		names = append(names, Name(name))
	}
	knownNames.Store(options, names)
	return names
}

// Fields yields the name and the value of each field of the struct that options points to.
func Fields(options any) iter.Seq2[Name, reflect.Value] {
	return func(yield func(Name, reflect.Value) bool) {
		fields := reflect.ValueOf(options).Elem()
		for i, name := range namesOf(fields.Type()) {
			if !yield(name, fields.Field(i)) {
				return
			}
		}
	}
}

// Field returns one field of the struct that options points to, which must have it.
func Field(options any, name Name) reflect.Value {
	fields := reflect.ValueOf(options).Elem()
	return fields.Field(slices.Index(namesOf(fields.Type()), name))
}

// Clone returns a copy whose options share no memory.
func Clone[Options any](options Options) Options {
	unshare(reflect.ValueOf(&options).Elem())
	return options
}

// unshare replaces all that a value refers to by copies.
func unshare(value reflect.Value) {
	switch kind := value.Kind(); {
	case kind == reflect.Struct:
		for i := range namesOf(value.Type()) {
			unshare(value.Field(i))
		}
	case kind == reflect.Pointer && !value.IsNil():
		own := reflect.New(value.Type().Elem())
		own.Elem().Set(value.Elem())
		value.Set(own)
		unshare(own.Elem())
	case kind == reflect.Map && !value.IsNil():
		panic("an option that is a map cannot be cloned")
	case kind == reflect.Slice && !value.IsNil():
		value.Set(reflect.AppendSlice(reflect.MakeSlice(value.Type(), 0, value.Len()), value))
		if element := reflect.Zero(value.Type().Elem()); element.CanInt() || element.CanFloat() {
			return // a long list of numbers needs no walk
		}
		for i := range value.Len() {
			unshare(value.Index(i))
		}
	}
}
