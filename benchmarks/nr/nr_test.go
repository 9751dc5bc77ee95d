package main

import (
	"strings"
	"testing"

	"github.com/polarfec/polarfec/internal/statistical"
)

func TestASampleOfEachTableMeetsItsBound(t *testing.T) {
	statistical.Test(t)
	for name, c := range map[string]struct {
		effort float64
		rows   int
	}{
		"error-rates": {0.1, 10}, "false-alarms": {0.005, 9}, "false-dcis": {0.03, 4}, "sniffer": {0.05, 5},
		"crc-paths": {0.005, 6}, "combining": {0.02, 4}, "spacing": {0.01, 7},
	} {
		var out strings.Builder
		if err := run(&out, []string{name}, c.effort); err != nil || strings.Count(out.String(), " |\n") != c.rows+1 {
			t.Errorf("%s: %v\n%s", name, err, &out)
		}
	}
}
