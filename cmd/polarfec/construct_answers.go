package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/polarfec/polarfec/codec/construct"
	"github.com/polarfec/polarfec/internal/positions"
)

// A number is printed in full, and an infinity is null in JSON.
type number float64

func (x number) MarshalJSON() ([]byte, error) {
	if math.IsInf(float64(x), 0) || math.IsNaN(float64(x)) {
		return json.Marshal(nil)
	}
	return json.Marshal(float64(x))
}

func (x number) String() string {
	if math.Abs(float64(x)) < 1e15 && x == number(int64(x)) {
		return strconv.FormatInt(int64(x), 10)
	}
	return strconv.FormatFloat(float64(x), 'g', -1, 64)
}

type positionList []int

func (l positionList) text(w *bytes.Buffer) { fmt.Fprintln(w, join(l)) }

type numberList []number

func (l numberList) text(w *bytes.Buffer) {
	for _, x := range l {
		fmt.Fprintln(w, x)
	}
}

type pairList []construct.Pair

func (l *lists) shownPairs(pairs []construct.Pair) pairList {
	shown := make(pairList, len(pairs))
	for i, pair := range pairs {
		shown[i] = construct.Pair(l.shown(pair[:]))
	}
	return shown
}

func (l pairList) text(w *bytes.Buffer) {
	for _, pair := range l {
		fmt.Fprintln(w, pair[0], pair[1])
	}
}

// columns are a table as text, and an object of arrays as JSON.
type columns []column

type column struct {
	name   string
	values []number
}

func newColumn[T int | float64](name string, values []T) column {
	c := column{name, make([]number, len(values))}
	for i, value := range values {
		c.values[i] = number(value)
	}
	return c
}

func (l *lists) indexColumn(length int) column {
	return newColumn("index", l.shown(positions.Span(0, length)))
}

func (c columns) text(w *bytes.Buffer) {
	row := func(cell func(column) string) {
		for i, column := range c {
			width := 22 // any float64 but the smallest
			if i == 0 {
				width = 8
			} else if i == len(c)-1 {
				width = 0
			}
			fmt.Fprintf(w, "%-*s ", width, cell(column))
		}
		w.Bytes()[w.Len()-1] = '\n'
	}
	row(func(c column) string { return c.name })
	for i := range c[0].values {
		row(func(c column) string { return c.values[i].String() })
	}
}

func (c columns) MarshalJSON() ([]byte, error) {
	object := map[string][]number{}
	for _, column := range c {
		object[column.name] = column.values
	}
	return json.Marshal(object)
}

type setDifference struct {
	OnlyFirst  []int `json:"only_first"`
	OnlySecond []int `json:"only_second"`
}

func (d setDifference) text(w *bytes.Buffer) {
	if len(d.OnlyFirst) > 0 {
		fmt.Fprintln(w, "frozen only in the first: ", join(d.OnlyFirst))
	}
	if len(d.OnlySecond) > 0 {
		fmt.Fprintln(w, "frozen only in the second:", join(d.OnlySecond))
	}
	if w.Len() == 0 {
		fmt.Fprintln(w, "the frozen sets are the same")
	}
}

type extension struct {
	Order positionList `json:"order"`
	Open  pairList     `json:"open"`
}

func (e extension) text(w *bytes.Buffer) {
	e.Order.text(w)
	for _, pair := range e.Open {
		fmt.Fprintln(w, "# open:", pair[0], pair[1])
	}
}

type interval struct {
	Low  number `json:"low"`
	High number `json:"high"`
}

func (i interval) text(w *bytes.Buffer) { fmt.Fprintln(w, i.Low, i.High) }

type comparison struct {
	I        int  `json:"i"`
	J        int  `json:"j"`
	Precedes bool `json:"precedes"`
	Follows  bool `json:"follows"`
}

func (c comparison) text(w *bytes.Buffer) {
	switch {
	case c.Precedes:
		fmt.Fprintf(w, "yes: %d is no more reliable than %d on every channel\n", c.I, c.J)
	case c.Follows:
		fmt.Fprintf(w, "no: %d is no less reliable than %d on every channel\n", c.I, c.J)
	default:
		fmt.Fprintf(w, "no: the partial order leaves %d and %d open\n", c.I, c.J)
	}
}

// verbatim is a file in another program's format.
type verbatim []byte

func (v verbatim) text(w *bytes.Buffer) { w.Write(v) }

func (verbatim) MarshalJSON() ([]byte, error) {
	return nil, errors.New("AFF3CT's format has no JSON form")
}
