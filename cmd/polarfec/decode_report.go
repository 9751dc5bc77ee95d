package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/polarfec/polarfec/cmd/polarfec/internal/framefile"
	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/nr"
)

// A report gathers what decode says of a batch: messages, JSON and failures.
type report struct {
	files   *streams
	code    *codec.Code
	bch     *bchFlags
	quiet   bool
	negated bool // the sign is not in doubt

	frames, failed       int64
	bits, json, failures []byte
	soft                 []byte // the JSON of the next frame's soft output
}

func (r *report) addFrame(message []byte, result codec.Result) {
	if r.bch.on() && result.OK && !slices.Contains(message, 1) { // as nr.DecodeBCH does: a mere offset decodes to zeros
		result.OK, result.Syndrome = false, ^result.Syndrome
	}
	r.addPath(-1, message, result)
	r.endFrame(result.OK)
}

// addList adds a frame that passes if any of its paths does.
func (r *report) addList(messages []byte, results []codec.Result) {
	for path, result := range results {
		r.addPath(path, messages[path*r.code.K():][:r.code.K()], result)
	}
	r.endFrame(slices.ContainsFunc(results, func(result codec.Result) bool { return result.OK }))
}

func (r *report) addPath(path int, message []byte, result codec.Result) {
	var broadcast nr.Broadcast
	if r.bch.on() {
		broadcast = r.bch.unpack(message)
		message = broadcast.MIB[:]
	}
	if r.bits = append(r.bits, message...); !r.files.json {
		return
	}
	line := fmt.Appendf(r.json, `{"frame":%d`, r.frames)
	if path >= 0 {
		line = fmt.Appendf(line, `,"path":%d`, path)
	}
	line = fmt.Appendf(line, `,"ok":%t,"metric":%s,"quality":%s`, result.OK, jsonNumber(result.Metric, 64), jsonNumber(float64(result.Quality), 32))
	if r.code.CRCWidth() > 0 {
		line = fmt.Appendf(line, `,"syndrome":%d`, result.Syndrome)
	}
	if config, _ := nr.ConfigOf(r.code); config.Channel == "dci" && result.OK {
		line = fmt.Appendf(line, `,"rnti":%d`, result.Syndrome)
	}
	line = appendSCI1CRC(line, r.code, message)
	if r.bch.on() {
		line = fmt.Appendf(line, `,"sfn":%d,"half_frame":%d,"ssb_index":%d,"kssb_msb":%d`,
			broadcast.SFN, broadcast.HalfFrame, broadcast.SSBIndex, broadcast.KSSBMSB)
	}
	line = append(line, r.soft...)
	r.json = append(framefile.AppendDigits(append(line, `,"bits":"`...), message), "\"}\n"...)
}

// jsonNumber writes null for an infinity, which JSON lacks.
func jsonNumber(x float64, bits int) string {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return "null"
	}
	return strconv.FormatFloat(x, 'g', -1, bits)
}

func (r *report) endFrame(ok bool) {
	if !ok {
		r.failed++
		if !r.quiet && !r.files.json {
			r.failures = fmt.Appendf(r.failures, "polarfec: frame %d %s\n", r.frames, r.failure())
		}
	}
	r.frames++
}

func (r *report) failure() string {
	if r.code.CRCWidth() == 0 {
		return "had too many erasures"
	}
	return "failed the CRC"
}

// atNextFrame numbers the frame of an error from the start of the file.
func (r *report) atNextFrame(bad *codec.FrameError) error {
	return fmt.Errorf("frame %d, index %d: %s", r.frames, bad.Index, bad.Problem)
}

func (r *report) flush() error {
	err := r.files.write(r.bits)
	if len(r.json) > 0 {
		_, failure := r.files.cmd.OutOrStdout().Write(r.json)
		err = cmp.Or(err, failure)
	}
	if len(r.failures) > 0 {
		_, _ = r.files.cmd.ErrOrStderr().Write(r.failures) // the exit status says it too
	}
	r.bits, r.json, r.failures = r.bits[:0], r.json[:0], r.failures[:0]
	return err
}

// verdict returns nil if every frame passed.
func (r *report) verdict() error {
	if r.failed == 0 {
		return nil
	}
	hint := ""
	if r.failed == r.frames && r.code.CRCWidth() > 0 && !r.negated {
		hint = " (if positive means 1 in this input, add --negate)"
	}
	return exitError{statusNegative, fmt.Errorf("%d of %d frames %s%s", r.failed, r.frames, r.failure(), hint)}
}
