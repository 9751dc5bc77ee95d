package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/polarfec/polarfec/codec"
)

// quickSteps keeps the search in a code's description to about a twentieth of a second.
const quickSteps, quickMatrixBits = 3_000_000, 1 << 20

type distance codec.Distance

// quickDistance returns nil if the code is too large for a quick look.
func quickDistance(code *codec.Code) *distance {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	if code.K() > quickMatrixBits/code.MotherLength() {
		cancel() // which leaves only what a formula gives
	}
	found, err := code.MinimumDistance(ctx, quickSteps)
	if err != nil {
		return nil
	}
	return (*distance)(&found)
}

func (d *distance) String() string {
	switch {
	case d == nil:
		return "not searched for: see construct minimum-distance"
	case d.Exact:
		return fmt.Sprintf("%d (words: %d)", d.Weight, d.Count)
	case d.LowerBound == d.Weight:
		return fmt.Sprintf("%d (words: at least %d)", d.Weight, d.Count)
	}
	return fmt.Sprintf("from %d to %d (bounds: the search did not end)", d.LowerBound, d.Weight)
}

func (d *distance) text(w *bytes.Buffer) { fmt.Fprintln(w, d) }

func minimumDistance(q *question) (answer, error) {
	code, err := q.code()
	if err != nil {
		return nil, err
	}
	ctx, stop := interruptible(q.cmd)
	defer stop()
	found, err := code.MinimumDistance(ctx, q.maxSteps)
	if errors.Is(err, context.Canceled) {
		if err = (exitError{statusInterrupted, errors.New("interrupted")}); found == (codec.Distance{}) {
			return verbatim(nil), err
		}
	}
	return (*distance)(&found), err
}

func matrixOf(name, what string, get func(*codec.Code) ([][]byte, error)) analysis {
	return analysis{
		of: ofCode, use: name, short: "Print the " + what + " matrix of the transmitted bits", example: "-n 16 -k 8 --convolution 133",
		answer: func(q *question) (answer, error) {
			code, err := q.code()
			if err != nil {
				return nil, err
			}
			rows, err := get(code)
			return matrix(rows), err
		},
	}
}
