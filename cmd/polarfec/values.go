package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/polarfec/polarfec/codec/ratematch"
)

// A value is a flag that a function parses.
type value struct {
	kind, text string
	given      []string // every text so far
	set        func(text string) error
}

func (v *value) Type() string   { return v.kind }
func (v *value) String() string { return v.text }

func (v *value) Set(text string) error {
	v.text, v.given = text, append(v.given, text)
	return v.set(text)
}

// parsed returns a flag that stores what parse makes of its text. The help calls it a kind.
func parsed[T any](target *T, kind string, parse func(string) (T, error)) pflag.Value {
	return &value{kind: kind, set: func(text string) (err error) {
		*target, err = parse(text)
		return err
	}}
}

// whole returns a flag for a whole number of at least low, whose default is the target's value.
func whole[T int | int64](target *T, low T) pflag.Value {
	flag := parsed(target, "int", func(text string) (T, error) { return parseWhole(text, low) })
	flag.(*value).text = fmt.Sprint(*target)
	return flag
}

// parseWhole reads 1000, 1e3 or 0x3e8. Unlike pflag, it does not take 010 for octal.
func parseWhole[T int | int64](text string, low T) (T, error) {
	digits, base := strings.ToLower(strings.TrimSpace(text)), 10
	if hex, ok := strings.CutPrefix(digits, "0x"); ok {
		digits, base = hex, 16
	}
	number, err := strconv.ParseInt(digits, base, 64)
	if base == 10 && errors.Is(err, strconv.ErrSyntax) {
		if x, bad := strconv.ParseFloat(digits, 64); bad == nil && x == math.Trunc(x) {
			number, err = strconv.ParseInt(strconv.FormatFloat(x, 'f', 0, 64), 10, 64)
		}
	}
	switch {
	case errors.Is(err, strconv.ErrSyntax):
		return 0, errors.New("not a whole number")
	case number < int64(low):
		return 0, fmt.Errorf("must be at least %d", low)
	case err != nil || int64(T(number)) != number:
		return 0, errors.New("too large")
	}
	return T(number), nil
}

func parseSeed(text string) (uint64, error) {
	if seed, err := strconv.ParseUint(text, 10, 64); err == nil {
		return seed, nil
	}
	seed, err := parseWhole[int64](text, 0)
	return uint64(seed), err
}

func parseNumber(text string) (float64, error) {
	number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
		return 0, errors.New("not a finite number")
	}
	return number, nil
}

func parsePositive(text string) (float64, error) {
	number, err := parseNumber(text)
	if err == nil && number <= 0 {
		return 0, errors.New("must be above 0")
	}
	return number, err
}

// optional makes a parser give a pointer, so that nil means that the flag was left out.
func optional[T any](parse func(string) (T, error)) func(string) (*T, error) {
	return func(text string) (*T, error) {
		result, err := parse(text)
		return &result, err
	}
}

// parseName reads a name in any letter case. The library checks it.
func parseName(text string) (string, error) {
	if text == "" {
		return "", errors.New("the name is empty")
	}
	return strings.ToLower(text), nil
}

// parseDraw reads a draw such as "count=20,0:64,128:192,bit-reversed".
func parseDraw(text string) (draw ratematch.Draw, err error) {
	for item := range strings.SplitSeq(text, ",") {
		item = strings.TrimSpace(item)
		count, isCount := strings.CutPrefix(item, "count=")
		start, stop, isRange := strings.Cut(item, ":")
		switch {
		case item == "bit-reversed":
			draw.BitReversed = true
		case isCount:
			draw.Count, err = parseWhole(count, 1)
		case isRange:
			span := make([]int, 2)
			if span[0], err = parseWhole(start, 0); err == nil {
				span[1], err = parseWhole(stop, 0)
			}
			draw.Ranges = append(draw.Ranges, span)
		default:
			err = errors.New("expected START:STOP, count=NUMBER or bit-reversed")
		}
		if err != nil {
			return draw, fmt.Errorf("%.40q: %w", item, err)
		}
	}
	return draw, nil
}
