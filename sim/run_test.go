package sim

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"math/rand/v2"
	"runtime"
	"testing"

	"pgregory.net/rapid"

	"github.com/polarfec/polarfec/codec"
)

// slow leaves a test to full runs, and spares emulators and the race detector.
func slow(t *testing.T) {
	if testing.Short() {
		t.Skip("SKIPPED under -short: it needs many frames, or long ones")
	}
}

// failer is what testing.TB and rapid.T share.
type failer interface {
	Helper()
	Fatal(...any)
}

func must[T any](value T, err error) func(failer) T {
	return func(t failer) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func newCode(t failer, config codec.Config) *codec.Code {
	t.Helper()
	return must(codec.New(config))(t)
}

func complete(t failer, e Experiment, threads int) *Curve {
	t.Helper()
	return finish(t, must(NewCurve(e))(t), threads)
}

func finish(t failer, c *Curve, threads int) *Curve {
	t.Helper()
	if err := c.Run(context.Background(), threads, nil); err != nil || !c.Done() {
		t.Fatal("the curve is not done:", err)
	}
	return c
}

func counts(c *Curve) map[float64]Counts {
	all := map[float64]Counts{}
	for _, p := range c.Points {
		all[p.Value] = p.Counts
	}
	return all
}

func sameCounts(t failer, what string, got, want *Curve) {
	t.Helper()
	if !maps.Equal(counts(got), counts(want)) {
		t.Fatal(what, "gave", counts(got), "but want", counts(want))
	}
}

// small has points that end by errors after one chunk and after several, and by frames.
func small(t failer) Experiment {
	return Experiment{
		Code: newCode(t, codec.Config{N: 50, K: 20, CRC: "crc6", RateMatching: "shorten-bit-reversed"}), Decoder: codec.DecoderOptions{ListSize: 2, Arithmetic: "float"},
		EbN0: []float64{1, 3, 9}, MaxErrors: 60, MaxFrames: 1500, Seed: 7,
	}
}

func TestThreadsDoNotChangeTheCounts(t *testing.T) {
	want := complete(t, small(t), 1)
	for _, threads := range []int{0, 2, 7, 1 << 30} {
		sameCounts(t, "another number of threads", complete(t, small(t), threads), want)
	}
	other := small(t)
	other.Seed++
	if counts(complete(t, other, 1))[1] == counts(want)[1] {
		t.Error("another seed gave the same counts")
	}
}

func TestStoppingRules(t *testing.T) {
	e := small(t)
	c := complete(t, e, 0)
	chunk := c.Experiment.chunkFrames()
	if p := c.Points[1]; p.FrameErrors < 60 || p.Frames <= chunk || p.Frames >= 1500 || p.UndetectedErrors == 0 || p.UndetectedErrors == p.FrameErrors {
		t.Errorf("by errors: %+v", p)
	}
	if p := c.Points[2]; p.Frames != 1500 || p.FrameErrors != 0 {
		t.Errorf("by frames: %+v", p)
	}
	e.EbN0, e.MaxFrames, e.MaxSeconds = []float64{30}, frameLimit, 0.02
	if p := complete(t, e, 0).Points[0]; p.Seconds < 0.02 || p.Frames == 0 {
		t.Errorf("by time: %+v", p)
	}
}

// This plays an executor that reorders and repeats work, with JSON in between.
func TestOutcomesMayComeInAnyOrder(t *testing.T) {
	want := complete(t, small(t), 1)
	var remote Experiment
	if err := json.Unmarshal(must(json.Marshal(want.Experiment))(t), &remote); err != nil {
		t.Fatal(err)
	}
	worker := must(NewWorker(remote))(t)
	for seed := range uint64(4) {
		random, c := rand.New(rand.NewPCG(seed, 0)), must(NewCurve(small(t)))(t)
		var out []Outcome
		for !c.Done() {
			for chunk, ok := c.Next(); ok; chunk, ok = c.Next() {
				out = append(out, must(worker.Run(chunk))(t))
			}
			i := random.IntN(len(out))
			if err := c.Add(out[i]); err != nil {
				t.Fatal(err)
			}
			if random.IntN(3) > 0 {
				out[i], out = out[len(out)-1], out[:len(out)-1]
			}
		}
		sameCounts(t, "a disorderly executor", c, want)
	}
}

func TestForeignChunksAreRefused(t *testing.T) {
	c, worker := must(NewCurve(small(t)))(t), must(NewWorker(small(t)))(t)
	chunk, _ := c.Next()
	for _, bad := range []Chunk{{1, -1, 1}, {1, 0, 0}, {1, 0, 1 << 40}, {1e9, 0, 1}} {
		if _, err := worker.Run(bad); err == nil {
			t.Errorf("%+v was run", bad)
		}
	}
	for _, bad := range []Outcome{
		{Chunk: chunk},
		{Chunk: Chunk{1, 0, 3}, Counts: Counts{Frames: 3}},
		{Chunk: Chunk{1, 1, chunk.Frames - 1}, Counts: Counts{Frames: chunk.Frames - 1}},
		{Chunk: chunk, Counts: Counts{Frames: chunk.Frames, FrameErrors: chunk.Frames + 1}},
		{Chunk: chunk, Counts: Counts{Frames: chunk.Frames}, DecodeSeconds: -1},
	} {
		if err := c.Add(bad); err == nil {
			t.Errorf("%+v was counted", bad)
		}
	}
}

func TestRunStopsAndGoesOn(t *testing.T) {
	c, stop := must(NewCurve(small(t)))(t), errors.New("stop")
	if err := c.Run(t.Context(), 3, func() error { return stop }); !errors.Is(err, stop) {
		t.Errorf("got %v, want the error of progress", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	if err := c.Run(ctx, 3, func() error { cancel(); return nil }); !errors.Is(err, context.Canceled) || c.Done() {
		t.Errorf("got %v, want the error of the context", err)
	}
	if err := c.Run(t.Context(), -1, nil); err == nil {
		t.Error("-1 threads were accepted")
	}
	sameCounts(t, "a run in three parts", finish(t, c, 2), complete(t, small(t), 1))
}

func TestAPerfectChannelLosesNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(8, 300).Draw(t, "n")
		config := codec.Config{
			N: n, K: rapid.IntRange(1, n-6).Draw(t, "k"), CRC: rapid.SampledFrom([]string{"", "crc6"}).Draw(t, "crc"),
			Construction: rapid.SampledFrom([]string{"pw", "ga"}).Draw(t, "construction"), Systematic: rapid.Bool().Draw(t, "systematic"),
		}
		e := rapid.SampledFrom([]Experiment{
			{EbN0: []float64{100}}, {Channel: "rayleigh", Modulation: "qpsk", EsN0: []float64{100}},
			{Channel: "rayleigh", Modulation: "256qam", EsN0: []float64{100}}, {Modulation: "64qam", Demapper: "max-log", EbN0: []float64{100}},
			{Channel: "bec", Probability: []float64{0}}, {Channel: "bsc", Probability: []float64{0}},
		}).Draw(t, "channel")
		e.Code, e.Redesign, e.MaxFrames = newCode(t, config), config.Construction == "ga" && e.Channel != "bsc", rapid.Int64Range(1, 70).Draw(t, "frames")
		e.Decoder.ListSize = rapid.IntRange(1, 4).Draw(t, "list")
		if got := complete(t, e, 1).Points[0].Counts; got != (Counts{Frames: e.MaxFrames}) {
			t.Fatalf("got %+v", got)
		}
	})
}

func TestChunksDoNotAllocate(t *testing.T) {
	e := small(t)
	for _, e.Modulation = range []string{"bpsk", "64qam"} {
		worker := must(NewWorker(e))(t)
		if allocations := testing.AllocsPerRun(3, func() { _, _ = worker.Run(Chunk{2, 0, 40}) }); allocations != 0 {
			t.Errorf("a chunk of %s allocates %v times", e.Modulation, allocations)
		}
	}
}

// codeD is the code and the point of the speed benchmarks.
func codeD(b *testing.B) Experiment {
	return Experiment{
		Code: newCode(b, codec.Config{N: 1024, K: 488, CRC: "crc24c"}), Decoder: codec.DecoderOptions{ListSize: 8},
		EbN0: []float64{2}, MaxErrors: frameLimit, MaxFrames: 20000,
	}
}

func TestBatchesFillTheLanes(t *testing.T) {
	for _, n := range []int{100, 600, 1024, 32768} {
		e := Experiment{Code: newCode(t, codec.Config{N: n, K: 50})}
		for listSize, sideBySide := range map[int]int{1: 32, 2: 16, 3: 8, 4: 8, 8: 4, 11: 2, 16: 2, 1024: 1} {
			e.Decoder.ListSize = listSize
			if batch := e.batchFrames(); batch < 1 || batch%sideBySide != 0 {
				t.Errorf("n = %d, list %d: %d frames leave lanes empty", n, listSize, batch)
			}
		}
	}
}

// BenchmarkFrame reports what a simulated frame costs beside its decoding alone.
func BenchmarkFrame(b *testing.B) {
	var seconds, decoding, frames float64
	var p *Point
	for b.Loop() {
		p = complete(b, codeD(b), 1).Points[0]
		seconds, decoding, frames = seconds+p.Seconds, decoding+p.DecodeSeconds, frames+float64(p.Frames)
	}
	b.ReportMetric(1e6*seconds/frames, "µs/frame")
	b.ReportMetric(seconds/decoding, "frame/decoding")
	b.ReportMetric(p.FER().Value, "FER")
}

// BenchmarkThreads alternates one thread and two, and compares the best run of each.
func BenchmarkThreads(b *testing.B) {
	if runtime.GOMAXPROCS(0) < 2 {
		b.Skip("needs two cores")
	}
	one, two := 1e9, 1e9
	for b.Loop() {
		one = min(one, complete(b, codeD(b), 1).Points[0].Seconds)
		two = min(two, complete(b, codeD(b), 2).Points[0].Seconds)
	}
	b.ReportMetric(one/two, "speed-up")
}

func BenchmarkChannel(b *testing.B) {
	for name, channel := range channels {
		b.Run(name, func(b *testing.B) {
			e := codeD(b)
			c, llrs, codeword, s := channel(&e, 0.1), make([]float32, 1024), make([]byte, 128), stream(0)
			for b.Loop() {
				s = c.transmit(s, llrs, codeword)
			}
		})
	}
}

func TestSCANAndBPAreNamed(t *testing.T) {
	code, err := codec.New(codec.Config{N: 64, K: 32})
	if err != nil {
		t.Fatal(err)
	}
	for name, decoder := range map[string]codec.DecoderOptions{
		"SC": {Algorithm: "list"}, "SCAN 1": {Algorithm: "scan"}, "BP 20": {Algorithm: "bp"},
		"BP 5, no early stop": {Algorithm: "bp", Iterations: 5, AllIterations: true},
	} {
		if c, err := NewCurve(Experiment{Code: code, Decoder: decoder}); err != nil || c.Experiment.Name() != "(64, 32) pw, "+name {
			t.Errorf("%s: got %+v, %v", name, c, err)
		}
	}
}
