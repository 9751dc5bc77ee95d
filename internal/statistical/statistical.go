// Package statistical marks the tests that count errors over many frames. They run under the build
// tag "rates", as `make test-rates` sets it, which leaves `make test` the exact ones.
package statistical

import "testing"

// Test skips a test unless the tag is set, and otherwise lets it run beside others.
func Test(t *testing.T) {
	t.Helper()
	if !wanted {
		t.Skip("SKIPPED: it needs many frames; run make test-rates")
	}
	t.Parallel()
}
