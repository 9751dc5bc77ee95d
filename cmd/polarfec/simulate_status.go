package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"

	"github.com/polarfec/polarfec/sim"
)

// A statusLine shows the progress of a run on a terminal. The zero value is silent.
type statusLine struct {
	terminal *os.File
	drawn    time.Time
	visible  bool
}

func newStatusLine(w io.Writer) *statusLine {
	if isTerminal(w) && os.Getenv("TERM") != "dumb" {
		return &statusLine{terminal: w.(*os.File)}
	}
	return &statusLine{}
}

func (s *statusLine) update(c *sim.Curve, index, curves int) {
	p := c.Current()
	if p == nil || p.Frames == 0 {
		return
	}
	s.show(func() string {
		if curves > 1 {
			return fmt.Sprintf("%d/%d  %s", index+1, curves, describeProgress(&c.Experiment, p))
		}
		return describeProgress(&c.Experiment, p)
	})
}

// show asks for a line and draws it, unless the last one is very recent.
func (s *statusLine) show(describe func() string) {
	if s.terminal == nil || time.Since(s.drawn) < 100*time.Millisecond {
		return
	}
	line := describe()
	// A line that wrapped could not be erased.
	if width, _, err := term.GetSize(int(s.terminal.Fd())); err == nil && width > 0 {
		line = line[:min(len(line), width-1)]
	}
	fmt.Fprint(s.terminal, "\r", line, "\x1b[K")
	s.drawn, s.visible = time.Now(), true
}

func describeProgress(e *sim.Experiment, p *sim.Point) string {
	done := max(float64(p.FrameErrors)/float64(e.MaxErrors), float64(p.Frames)/float64(e.MaxFrames))
	if e.MaxSeconds > 0 {
		done = max(done, p.Seconds/e.MaxSeconds)
	}
	done = min(done, 1)
	const longest = 1e8 // seconds
	left := time.Duration(min(p.Seconds*(1-done)/done, longest)) * time.Second
	fer, _ := formatRate(p.FER())
	return fmt.Sprintf("%s %s %d errors, %d frames, FER %s, %v left",
		formatValue(p.Value), progressBar(done), p.FrameErrors, p.Frames, fer, left)
}

func progressBar(share float64) string {
	const width = 12
	return fmt.Sprintf("[%-*s]", width, strings.Repeat("=", int(width*share)))
}

func (s *statusLine) clear() {
	if s.visible {
		fmt.Fprint(s.terminal, "\r\x1b[K")
		s.visible = false
	}
}

// aboveStatus takes the status line away before it writes, since the two may
// share a terminal. It keeps the first error, so that a run need not stop for one.
type aboveStatus struct {
	out    io.Writer
	status *statusLine
	err    error
}

func (w *aboveStatus) Write(text []byte) (int, error) {
	w.status.clear()
	n, err := w.out.Write(text)
	w.err = cmp.Or(w.err, err)
	return n, err
}
