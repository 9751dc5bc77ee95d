package sim

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"time"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/plan"
)

// A Chunk is a run of frames at one point: a few milliseconds of work.
type Chunk struct {
	Value  float64 `json:"value"` // on the experiment's axis
	First  int64   `json:"first"` // the number of its first frame
	Frames int64   `json:"frames"`
}

// Counts say what became of some frames.
type Counts struct {
	Frames int64 `json:"frames"`
	// FrameErrors counts the frames that had any wrong bit or were not OK.
	FrameErrors int64 `json:"frame_errors"`
	// UndetectedErrors counts those of them that the decoder called OK.
	UndetectedErrors int64 `json:"undetected_errors"`
	// BitErrors counts wrong message bits.
	BitErrors int64 `json:"bit_errors"`
	// BitErrorSquares is the sum of the square of each frame's wrong bits. Bit
	// errors come in bursts, and their confidence interval must know how large.
	BitErrorSquares float64 `json:"bit_error_squares"`
	// MLErrors counts the undetected errors whose codeword fits the LLRs strictly
	// better than the one that was sent. A maximum-likelihood decoder would lose those
	// frames too, so MLErrors over Frames estimates a lower bound for any decoder.
	MLErrors int64 `json:"ml_errors,omitempty"`
}

func (c *Counts) add(more Counts) {
	c.Frames += more.Frames
	c.FrameErrors += more.FrameErrors
	c.UndetectedErrors += more.UndetectedErrors
	c.BitErrors += more.BitErrors
	c.BitErrorSquares += more.BitErrorSquares
	c.MLErrors += more.MLErrors
}

// possible reports whether frames of k bits can give these counts.
func (c Counts) possible(k int) bool {
	return 0 <= c.MLErrors && c.MLErrors <= c.UndetectedErrors &&
		c.UndetectedErrors <= c.FrameErrors && c.FrameErrors <= c.Frames && c.Frames <= frameLimit &&
		c.UndetectedErrors <= c.BitErrors && float64(c.BitErrors) <= float64(c.FrameErrors)*float64(k) &&
		float64(c.BitErrors) <= c.BitErrorSquares && c.BitErrorSquares <= float64(c.BitErrors)*float64(k)
}

// An Outcome is a chunk that has been run.
type Outcome struct {
	Chunk  Chunk  `json:"chunk"`
	Counts Counts `json:"counts"`
	// DecodeSeconds is the time that was spent in the decoder.
	DecodeSeconds float64 `json:"decode_seconds"`
}

// chunkFrames returns the length of a chunk. Stopping rules apply between chunks,
// so it must depend on the experiment alone, and not on a clock or a kernel.
func (e *Experiment) chunkFrames() int64 {
	paths := e.Decoder.ListSize + 2*e.Decoder.Iterations
	if e.Decoder.Adaptive {
		paths = min(paths, 8)
	}
	const chunkCost = 1 << 21 // roughly nanoseconds
	channelCost := 3
	if e.needsSymbols() {
		channelCost = 24
	}
	pathCost := map[string]int{"fixed": 1, "float": 64, "exact": 512}[e.Decoder.Arithmetic]
	frameCost := max(e.length(), 32) * int64(channelCost+paths*pathCost)
	return 1 << (bits.Len64(uint64(chunkCost/frameCost|1)) - 1)
}

// batchFrames returns how many frames go to the decoder in a call, which changes no count.
// Their LLRs stay in the cache, unless it takes more frames to fill the widest kernel's lanes.
func (e *Experiment) batchFrames() int {
	if e.own() {
		return int(e.chunkFrames())
	}
	n, sideBySide := e.Code.N(), plan.MaxBatch
	if !e.Decoder.Adaptive {
		sideBySide = max(1, sideBySide>>bits.Len(uint(e.Decoder.ListSize-1)))
	}
	const cachedLLRs, mostLLRs = 1 << 13, 1 << 20
	return max(1, min(max(1, cachedLLRs/n/sideBySide)*sideBySide, mostLLRs/n))
}

// A Worker is the scratch memory with which one goroutine runs chunks.
type Worker struct {
	experiment Experiment
	encoder    *codec.Encoder
	decoder    *codec.Decoder
	value      float64 // of the point for which the channel and the code are set up
	channel    channel

	// Room for a batch of frames.
	streams                  []stream
	sent, codewords, decoded []byte
	llrs                     []float32
	results                  []codec.Result
	unpacked                 []byte // the codewords again, for an own channel

	rival []byte // the codeword of one wrong message
}

// NewWorker returns a worker for the chunks of an experiment.
func NewWorker(e Experiment) (*Worker, error) {
	err := cmp.Or(e.complete(), e.checkRunnable())
	if err != nil {
		return nil, err
	}
	e.Decoder.Packed = true
	w := &Worker{experiment: e}
	if w.decoder, err = e.Code.NewDecoder(e.Decoder); err != nil {
		return nil, err
	}
	if w.encoder, err = e.Code.NewEncoder(codec.EncoderOptions{Packed: true, Kernel: e.Decoder.Kernel}); err != nil {
		return nil, err
	}
	n, k := e.Code.N(), e.Code.K()
	batch := e.batchFrames()
	w.streams, w.results = make([]stream, batch), make([]codec.Result, batch)
	w.sent, w.decoded = make([]byte, batch*packedSize(k)), make([]byte, batch*packedSize(k))
	w.codewords, w.rival = make([]byte, batch*packedSize(n)), make([]byte, packedSize(n))
	w.llrs = make([]float32, batch*n+7) // a channel works in whole bytes
	if e.own() {
		w.unpacked = make([]byte, batch*n)
	}
	return w, nil
}

func packedSize(bits int) int { return (bits + 7) / 8 }

// Run simulates a chunk.
func (w *Worker) Run(chunk Chunk) (Outcome, error) {
	size := w.experiment.chunkFrames()
	skipped := chunk.First % size // by a chunk that completes one which was cut off
	if chunk.First < 0 || chunk.Frames < 1 || chunk.Frames > size || w.experiment.own() && skipped+chunk.Frames > size {
		return Outcome{}, fmt.Errorf("%d frames from frame %d are not a chunk of this experiment", chunk.Frames, chunk.First)
	}
	if err := w.tune(chunk.Value); err != nil {
		return Outcome{}, err
	}
	outcome := Outcome{Chunk: chunk}
	if w.experiment.own() {
		err := w.sendOwn(chunk.Value, chunk.First-skipped)
		if err == nil {
			err = w.decode(int(skipped), int(skipped+chunk.Frames), &outcome)
		}
		return outcome, err
	}
	n, point := w.experiment.Code.N(), w.experiment.streamAt(chunk.Value)
	for outcome.Counts.Frames < chunk.Frames {
		frames := int(min(int64(len(w.streams)), chunk.Frames-outcome.Counts.Frames))
		if err := w.encode(point, chunk.First+outcome.Counts.Frames, frames); err != nil {
			return Outcome{}, err
		}
		for i, s := range w.streams[:frames] {
			w.channel.transmit(s, w.llrs[i*n:], w.codewords[i*packedSize(n):][:packedSize(n)])
		}
		if err := w.decode(0, frames, &outcome); err != nil {
			return Outcome{}, err
		}
	}
	return outcome, nil
}

// streamAt returns the stream whose forks are the frames of a point. Values that differ
// only by rounding, as 0.1+0.2 and 0.3 do, or as -0 and 0, get the same noise.
func (e *Experiment) streamAt(value float64) stream {
	return stream(e.Seed).fork(0).fork(uint64(math.Float32bits(float32(value) + 0)))
}

// tune sets the channel and the code up for a point.
func (w *Worker) tune(value float64) error {
	e := &w.experiment
	if w.channel != nil && value == w.value {
		return nil
	}
	if err := e.checkValue(value); err != nil || e.own() {
		return err
	}
	w.channel = nil
	code, err := e.matchedCodeAt(value)
	if err != nil {
		return err
	}
	if err := w.encoder.SetCode(code); err != nil {
		return err
	}
	if err := w.decoder.SetCode(code); err != nil {
		return err
	}
	w.value, w.channel = value, e.newChannel(value)
	return nil
}

// encode fills the batch with random messages and their codewords, and leaves each frame's stream ready for its noise.
func (w *Worker) encode(point stream, first int64, frames int) error {
	k := w.experiment.Code.K()
	nBytes, kBytes := packedSize(w.experiment.Code.N()), packedSize(k)
	for i := range frames {
		w.streams[i] = point.fork(uint64(first+int64(i))).message(w.sent[i*kBytes:][:kBytes], k)
	}
	return w.encoder.Encode(w.codewords[:frames*nBytes], w.sent[:frames*kBytes])
}

// decode decodes and counts a range of the batch's frames.
func (w *Worker) decode(from, to int, outcome *Outcome) error {
	n := w.experiment.Code.N()
	nBytes, kBytes := packedSize(n), packedSize(w.experiment.Code.K())
	start := time.Now()
	if err := codec.Decode(w.decoder, w.decoded[from*kBytes:], w.results[from:], w.llrs[from*n:to*n]); err != nil {
		return err
	}
	outcome.DecodeSeconds += time.Since(start).Seconds()
	for i := from; i < to; i++ {
		decoded := w.decoded[i*kBytes:][:kBytes]
		if undetected := outcome.Counts.count(w.sent[i*kBytes:][:kBytes], decoded, w.results[i].OK); !undetected {
			continue
		}
		if err := w.encoder.Encode(w.rival, decoded); err != nil {
			return err
		}
		if fitsBetter(w.rival, w.codewords[i*nBytes:][:nBytes], w.llrs[i*n:]) {
			outcome.Counts.MLErrors++
		}
	}
	return nil
}

// fitsBetter reports whether one packed codeword is strictly likelier than another. This is the test
// of Tal and Vardy, "List decoding of polar codes". It takes the channel's LLRs, because a decoder's metric is rounded.
func fitsBetter(rival, sent []byte, llrs []float32) bool {
	var lead float64 // of the rival
	for i := range sent {
		for differing := rival[i] ^ sent[i]; differing != 0; differing &= differing - 1 {
			bit := 7 - bits.TrailingZeros8(differing)
			lead += float64(llrs[8*i+bit] * antipodal(rival[i], bit))
		}
	}
	return lead > 0
}

// count adds one frame, and reports whether it is an undetected error.
func (c *Counts) count(sent, decoded []byte, ok bool) (undetected bool) {
	c.Frames++
	if ok && bytes.Equal(sent, decoded) {
		return false
	}
	c.FrameErrors++
	if ok {
		c.UndetectedErrors++
	}
	wrong := int64(0)
	for i := range sent {
		wrong += int64(bits.OnesCount8(sent[i] ^ decoded[i]))
	}
	c.BitErrors += wrong
	c.BitErrorSquares += float64(wrong * wrong)
	return ok
}
