package option

import (
	"errors"
	"io"
	"reflect"
	"strings"
	"testing"
)

func TestACloneSharesNothing(t *testing.T) {
	type draw struct{ Ranges [][]int }
	type options struct {
		Number      *float64
		Empty, None []int
		Draws       []draw
	}
	sample := func() options { return options{new(2.5), []int{}, nil, []draw{{[][]int{{1, 2}}}}} }
	original := sample()
	clone := Clone(original)
	*original.Number, original.Draws[0].Ranges[0][1] = 0, 0
	if !reflect.DeepEqual(clone, sample()) {
		t.Errorf("got %+v", clone)
	}
}

func TestOnlyNamesAreRespelt(t *testing.T) {
	shout := func(name Name) string { return strings.ToUpper(string(name)) }
	inner := Errorf("%s: position %d: %w", Name("info_positions"), Position(3), io.EOF)
	err, namesPosition := Respell(Errorf("%w, give %s and not %s", inner, Name("n_max"), "n_max"), shout)
	if want := "INFO_POSITIONS: position 3: EOF, give N_MAX and not n_max"; err.Error() != want || !namesPosition || !errors.Is(err, io.EOF) {
		t.Errorf("got %q, %t", err, namesPosition)
	}
	if _, namesPosition := Respell(Errorf("the label %q", "position 3"), shout); namesPosition {
		t.Error("a user's text was taken for a position")
	}
}
