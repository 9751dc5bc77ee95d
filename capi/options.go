package main

// #include "private.h"
import "C"

import (
	"cmp"
	"fmt"
	"math"
	"reflect"

	"github.com/polarfec/polarfec/internal/option"
	"github.com/polarfec/polarfec/internal/plan"
)

// readOptions copies a C struct of options to the Go struct whose fields have
// the same names, so a new option needs no code here. Package codec checks the values.
func readOptions[Options, InC any](given *InC) (options Options, err error) {
	var r reader
	r.readStruct(reflect.ValueOf(&options).Elem(), reflect.ValueOf(given).Elem())
	return options, r.err
}

// A reader converts C values and remembers the first that was wrong.
type reader struct {
	err     error
	entries uint64 // of all arrays so far
}

func (r *reader) readStruct(to, from reflect.Value) {
	for name, field := range option.Fields(to.Addr().Interface()) {
		member, found := from.Type().FieldByName(string(name))
		if !found {
			panic("polarfec.h lacks the option " + name)
		}
		if at := member.Index[0]; field.Kind() == reflect.Slice {
			r.readArray(name, field, from.Field(at), from.Field(at+1).Uint()) // its count follows it
		} else {
			r.read(name, field, from.Field(at))
		}
	}
}

func (r *reader) read(name option.Name, to, from reflect.Value) {
	switch to.Kind() {
	case reflect.Bool:
		to.SetBool(from.Bool())
	case reflect.Int:
		to.SetInt(int64(r.count(name, C.size_t(from.Uint()))))
	case reflect.Uint32, reflect.Uint64:
		to.SetUint(from.Uint())
	case reflect.Float64:
		to.SetFloat(from.Float())
	case reflect.String:
		to.SetString(C.GoString((*C.char)(from.UnsafePointer())))
	case reflect.Struct:
		r.readStruct(to, from)
	case reflect.Pointer:
		if !from.IsNil() {
			to.Set(reflect.New(to.Type().Elem()))
			r.read(name, to.Elem(), from.Elem())
		}
	case reflect.Slice: // a short list that is a struct in C, as a range is
		to.Set(reflect.MakeSlice(to.Type(), from.NumField(), from.NumField()))
		for i := range from.NumField() {
			r.read(name, to.Index(i), from.Field(i))
		}
	default:
		panic("cannot read the option " + name)
	}
}

// maxEntries is more than the arrays of any valid code add up to.
const maxEntries = 2 * plan.MaxLength

// readArray leaves nil, which means "not given", for NULL. No structs mean that too, but no numbers are an empty list.
func (r *reader) readArray(name option.Name, to, first reflect.Value, length uint64) {
	switch element := first.Type().Elem(); {
	case r.err != nil:
	case length == 0 && (first.IsNil() || element.Kind() == reflect.Struct):
	case first.IsNil():
		r.err = failf(C.POLARFEC_ERROR_NULL, "%s is NULL, but its count is %d", name, length)
	case length > maxEntries-r.entries:
		r.err = fmt.Errorf("%s has %d entries, which takes the options past the limit of %d", name, length, maxEntries)
	default:
		r.entries += length
		from := reflect.SliceAt(element, first.UnsafePointer(), int(length))
		to.Set(reflect.MakeSlice(to.Type(), from.Len(), from.Len()))
		for i := range from.Len() {
			r.read(name, to.Index(i), from.Index(i))
		}
	}
}

// count converts a size_t. One that no int can hold is refused here, with its true value.
func (r *reader) count(name option.Name, value C.size_t) int {
	if value > math.MaxInt {
		r.err = cmp.Or(r.err, fmt.Errorf("%s = %d is far too large", name, value))
		return 0
	}
	return int(value)
}
