package sim

import (
	"bytes"
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/polarfec/polarfec/codec"
)

// A candidate is a code in a search. All candidates are sent the word of zeros, so a
// frame is only its noise, and is kept as the stream that draws it.
type candidate struct {
	config codec.Config // with explicit positions
	code   *codec.Code
	lost   []stream // the frames that it has decoded wrongly
}

func newCandidate(config codec.Config) (*candidate, error) {
	code, err := codec.New(config)
	return &candidate{config: config, code: code}, err
}

// changed returns the candidate with some positions frozen, and some others not.
func (c *candidate) changed(freeze, thaw []int) (*candidate, error) {
	config := c.config
	kept := slices.DeleteFunc(slices.Clone(config.InfoPositions), func(position int) bool { return slices.Contains(freeze, position) })
	config.K, config.InfoPositions = 0, slices.Concat(kept, thaw)
	return newCandidate(config)
}

func fewestLost(a, b *candidate) int { return cmp.Compare(len(a.lost), len(b.lost)) }

func (d *designer) freshFrames(count int) []stream {
	frames, source := make([]stream, count), stream(d.random.Uint64())
	for i := range frames {
		frames[i] = source.fork(uint64(i))
	}
	return frames
}

// try adds to each candidate's losses those among some frames. If the frames are
// mostly easy, the list sees only those that SC loses. It seldom loses another.
func (d *designer) try(ctx context.Context, candidates []*candidate, frames []stream, ebn0 float64, mostlyEasy bool) error {
	const chunkCost = 1 << 21 // bits times paths
	chunks := slices.Collect(slices.Chunk(frames, max(32, chunkCost/(d.N*max(d.ListSize, 8)))))
	lost, noise := make([][]stream, len(candidates)*len(chunks)), channels["awgn"](&d.link, ebn0)
	err := d.inParallel(ctx, len(lost), func(task int) (err error) {
		code, frames := candidates[task/len(chunks)].code, chunks[task%len(chunks)]
		if mostlyEasy && d.ListSize > 1 {
			if frames, err = losses(code, 1, noise, frames); err != nil {
				return err
			}
		}
		lost[task], err = losses(code, d.ListSize, noise, frames)
		return err
	})
	if err != nil {
		return err
	}
	for task, frames := range lost {
		c := candidates[task/len(chunks)]
		c.lost = append(c.lost, frames...)
	}
	return nil
}

// losses returns the frames that a decoder gets wrong.
func losses(code *codec.Code, listSize int, noise channel, frames []stream) (lost []stream, err error) {
	const batch = 32
	decoder, err := code.NewDecoder(codec.DecoderOptions{ListSize: listSize, Packed: true})
	if err != nil {
		return nil, err
	}
	n, size := code.N(), packedSize(code.K())
	zeros, llrs := make([]byte, packedSize(n)), make([]float32, batch*n+7)
	decoded, results := make([]byte, batch*size), make([]codec.Result, batch)
	for some := range slices.Chunk(frames, batch) {
		for i, frame := range some {
			noise.transmit(frame, llrs[i*n:], zeros)
		}
		if err := codec.Decode(decoder, decoded, results, llrs[:len(some)*n]); err != nil {
			return nil, err
		}
		for i, frame := range some {
			if !results[i].OK || !bytes.Equal(decoded[i*size:][:size], zeros[:size]) {
				lost = append(lost, frame)
			}
		}
	}
	return lost, nil
}

// inParallel does some numbered tasks. The caller's goroutine takes part, and reports progress.
func (d *designer) inParallel(ctx context.Context, count int, do func(task int) error) error {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var taken atomic.Int64
	work := func(between func()) {
		for task := int(taken.Add(1)) - 1; task < count && ctx.Err() == nil; task = int(taken.Add(1)) - 1 {
			if err := do(task); err != nil {
				fail(err)
			}
			between()
		}
	}
	var group sync.WaitGroup
	for range min(d.threads, count) - 1 {
		group.Go(func() { work(func() {}) })
	}
	work(d.report)
	group.Wait()
	return context.Cause(ctx)
}

// shortlist returns the few candidates that lose the fewest of some frames, best first.
// It drops the worse half of them each time that it has doubled the frames seen.
func (d *designer) shortlist(ctx context.Context, candidates []*candidate, frames []stream, keep int) ([]*candidate, error) {
	const fewestFrames = 200
	candidates = slices.Clone(candidates)
	for seen := 0; len(candidates) > 0; {
		upTo := min(len(frames), max(fewestFrames, len(frames)*keep/len(candidates)))
		if err := d.try(ctx, candidates, frames[seen:upTo], d.point.ebn0, false); err != nil {
			return nil, err
		}
		slices.SortStableFunc(candidates, fewestLost)
		if len(candidates) <= keep {
			break
		}
		seen, candidates = upTo, candidates[:max(keep, len(candidates)/2)]
	}
	return candidates, nil
}
