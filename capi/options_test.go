//go:build cgo

package main

import (
	"reflect"
	"strings"
	"testing"
	"unsafe"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/codefile"
	"github.com/polarfec/polarfec/internal/option"
	"github.com/polarfec/polarfec/internal/option/optiontest"
	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/runner"
)

// The library is tested from C, in the folder test. These two fill the header's
// structs as a C program would. A test cannot use cgo, so they do it by reflection.

var check = optiontest.Check

// member returns a member of a C struct, in a form that can be set.
func member(t *testing.T, inC reflect.Value, name string) reflect.Value {
	t.Helper()
	field := inC.FieldByName(name)
	if !field.IsValid() {
		t.Fatalf("%v has no member %s", inC.Type(), name)
	}
	return reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem()
}

func fill(t *testing.T, to, from reflect.Value) {
	switch {
	case from.IsZero():
	case from.Kind() == reflect.Struct:
		for name, field := range option.Fields(from.Addr().Interface()) {
			if fill(t, member(t, to, string(name)), field); field.Kind() == reflect.Slice {
				member(t, to, strings.TrimSuffix(string(name), "s")+"_count").SetUint(uint64(field.Len()))
			}
		}
	case to.Kind() == reflect.Struct:
		fill(t, member(t, to, "start"), from.Index(0))
		fill(t, member(t, to, "stop"), from.Index(1))
	case from.Kind() == reflect.String:
		fill(t, to, reflect.ValueOf([]byte(from.String()+"\x00")))
	case from.Kind() == reflect.Pointer:
		fill(t, to, reflect.SliceAt(from.Type().Elem(), from.UnsafePointer(), 1))
	case from.Kind() == reflect.Slice:
		array := reflect.MakeSlice(reflect.SliceOf(to.Type().Elem()), from.Len(), from.Len())
		for i := range from.Len() {
			fill(t, array.Index(i), from.Index(i))
		}
		to.Set(array.Index(0).Addr())
	default:
		to.Set(from.Convert(to.Type()))
	}
}

// arguments returns new zero values for those of a function, with its pointers pointing to zeros.
func arguments(function any) (values []reflect.Value) {
	for kind := range reflect.TypeOf(function).Ins() {
		if values = append(values, reflect.New(kind).Elem()); kind.Kind() == reflect.Pointer {
			values[len(values)-1].Set(reflect.New(kind.Elem()))
		}
	}
	return values
}

func call(t *testing.T, function any, values []reflect.Value) {
	t.Helper()
	if status := reflect.ValueOf(function).Call(values)[0]; !status.IsZero() {
		t.Fatal(text(member(t, values[len(values)-1].Elem(), "message").Addr()))
	}
}

func text(pointer reflect.Value) (text string) {
	for at := pointer.UnsafePointer(); *(*byte)(at) != 0; at = unsafe.Add(at, 1) {
		text += string(*(*byte)(at))
	}
	return text
}

func TestEachCodeOptionComesFromC(t *testing.T) {
	optiontest.Codes(t, func(t *testing.T, _ option.Name, config codec.Config) {
		values := arguments(goCreateCode)
		made, options := values[0].Elem(), values[1].Elem()
		fill(t, options, reflect.ValueOf(&config).Elem())
		call(t, goCreateCode, values)

		code, err := codec.New(config)
		check(t, err)
		want, err := codefile.Marshal(code)
		check(t, err)
		if got := text(member(t, made.Elem(), "json")); got != string(want) {
			t.Errorf("got %s, want %s", got, want)
		}
	})
}

func TestEachDecoderOptionComesFromC(t *testing.T) {
	config, _ := optiontest.Traffic()
	code, err := codec.New(config)
	check(t, err)
	compiled := (*plan.Code)(code).Plan()
	optiontest.Decoders(t, func(t *testing.T, _ option.Name, given codec.DecoderOptions) {
		values := arguments(goSetUp)
		made, options := values[0].Elem(), values[3].Elem()
		values[1] = reflect.NewAt(values[1].Type().Elem(), unsafe.Pointer(compiled))
		values[2].SetBool(true)
		fill(t, options, reflect.ValueOf(&given).Elem())
		call(t, goSetUp, values)

		want, err := runner.DecoderSetup(compiled.Size, runner.Options(given))
		check(t, err)
		settings, kernel := *(*plan.Settings)(member(t, made, "settings").Addr().UnsafePointer()), text(member(t, made, "kernel"))
		if settings != want.Settings || kernel != want.Kernel.Name() {
			t.Errorf("got %+v on %s, want %+v", settings, kernel, want)
		}
	})
}
