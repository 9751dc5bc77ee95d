package option

import (
	"fmt"
	"slices"
)

// A Position is a place in a mother code, counted from 0, that an error names.
type Position int

// A problem keeps its arguments, so that a front end can put them in its own terms.
type problem struct {
	error
	format string
	args   []any
}

func (p *problem) Unwrap() error { return p.error }

// Errorf is [fmt.Errorf] for a message with a [Name] or a [Position] among its
// arguments, or among those of an error that it wraps.
func Errorf(format string, args ...any) error {
	return &problem{fmt.Errorf(format, args...), format, args}
}

// Respell returns the error with each [Name] as spell gives it, and reports
// whether the error names a [Position].
func Respell(err error, spell func(Name) string) (respelt error, namesPosition bool) {
	p, ok := err.(*problem) //nolint:errorlint // the words of another wrapper would be lost
	if !ok {
		return err, false
	}
	args := slices.Clone(p.args)
	for i, arg := range args {
		switch arg := arg.(type) {
		case Name:
			args[i] = spell(arg)
		case Position:
			namesPosition = true
		case error:
			cause, inCause := Respell(arg, spell)
			args[i], namesPosition = cause, namesPosition || inCause
		}
	}
	return fmt.Errorf(p.format, args...), namesPosition
}
