//go:build linux

package main

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// turnTime is about how long a contender runs in one turn, if one pass over the frames is shorter.
const turnTime = 30 * time.Millisecond

// A library is the contender that calls libpolarfec, through timers/frames.c.
type library struct {
	timer     string
	frames    *frameSet
	work      work
	kernel    string
	timing    timing
	latencies []int64 // nanoseconds for each group, in all turns
}

func (b *bench) newLibrary(frames *frameSet, w work, kernel string) *library {
	return &library{timer: filepath.Join(b.timers, "frames"), frames: frames, work: w, kernel: kernel,
		timing: timing{Work: w.name, Code: frames.name, Contender: kernel, Systematic: frames.systematic,
			Frames: min(frames.count, b.framesFor(frames.benchCode, w))}}
}

func (l *library) turn() error {
	w, count := l.work, l.timing.Frames
	output, err := execute(l.timer, l.frames.codePath(), l.frames.inputPath(w.input), string(w.input), l.kernel,
		strconv.Itoa(w.listSize), strconv.FormatBool(w.adaptive), strconv.Itoa(w.batch), strconv.Itoa(w.group),
		strconv.Itoa(count), strconv.FormatInt(turnTime.Nanoseconds(), 10))
	if err != nil {
		return err
	}
	stride := len(l.frames.want[w.input]) / l.frames.count
	want := l.frames.want[w.input][:count*stride]
	if len(output) <= len(want) {
		return fmt.Errorf("%s wrote only %d bytes", l.timer, len(output))
	}
	l.timing.FrameErrors = 0
	for at := 0; at < len(want); at += stride {
		if !bytes.Equal(output[at:at+stride], want[at:at+stride]) {
			l.timing.FrameErrors++
		}
	}

	var total int64
	times := output[len(want):]
	for word := range slices.Chunk(times, 8) {
		nanoseconds := int64(binary.NativeEndian.Uint64(word))
		l.latencies = append(l.latencies, nanoseconds)
		total += nanoseconds
	}
	l.timing.record(float64(total)/1e3/float64(len(times)/8*w.group), l.frames.k)
	return nil
}

func (l *library) result() timing {
	slices.Sort(l.latencies)
	percentile := func(p float64) float64 {
		nanoseconds := l.latencies[int(p/100*float64(len(l.latencies)))]
		return float64(nanoseconds) / 1e3 * float64(l.work.batch) / float64(l.work.group)
	}
	l.timing.Latency = &latency{percentile(50), percentile(99), percentile(99.9)}
	return l.timing
}

// execute runs a program and returns what it wrote.
func execute(program string, arguments ...string) ([]byte, error) {
	var complaints bytes.Buffer
	command := exec.Command(program, arguments...)
	command.Stderr = &complaints
	output, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("%v: %w\n%s", command, err, strings.TrimSpace(complaints.String()))
	}
	return output, nil
}
