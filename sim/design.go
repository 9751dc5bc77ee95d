package sim

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"strings"
	"time"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/option"
)

// maxDesignLength bounds n. Longer codes gain little from a search, and their frames take too long.
const maxDesignLength = 1024

// A DesignGoal is what [Design] searches for. N and K are required.
type DesignGoal struct {
	// N counts transmitted bits, up to 1024, and K counts message bits.
	N int `json:"n"`
	K int `json:"k"`
	// CRC keeps error detection, at some cost in error rate. It is named as in a [codec.Config].
	CRC string `json:"crc,omitempty"`
	// ListSize is that of the decoder which the code must suit, and which it then has by default. The default is 8.
	ListSize int `json:"list_size,omitempty"`
	// TargetFER is the frame error rate at which the code should need the least Eb/N0. The default is 1e-3.
	TargetFER float64 `json:"target_fer,omitempty"`
	// MaxSeconds is the time for the search and its final measurement. The default is 60.
	MaxSeconds float64 `json:"max_seconds,omitempty"`
	// Seed chooses the noise and the proposals. The clock decides how many there are, so runs may differ.
	Seed uint64 `json:"seed,omitempty"`
	// CRCWidth is as in a [codec.Config].
	CRCWidth int `json:"crc_width,omitempty"`
}

// A DesignReport is the outcome of [Design].
type DesignReport struct {
	// Code is the best that was found.
	Code *codec.Code `json:"-"`
	// Default is the code of the default construction with which it was compared. Unless the
	// goal names a CRC, it has the one that serves it best. It is nil if the search was cut short.
	Default *codec.Code `json:"-"`
	// FER is the target, or a higher rate if the time was too short to see errors at the target.
	FER float64 `json:"fer"`
	// EbN0 and DefaultEbN0 are what the two codes need for that rate, in dB, on noise
	// that the search never saw. Gain is their difference.
	EbN0        Estimate `json:"ebn0"`
	DefaultEbN0 Estimate `json:"default_ebn0"`
	Gain        Estimate `json:"gain"`
}

// A DesignProgress says how far [Design] has come.
type DesignProgress struct {
	// Stage is a few words on what it is doing.
	Stage string `json:"stage"`
	// Share is the part of its time that has passed, from 0 to 1.
	Share float64 `json:"share"`
	// The best code so far needs roughly this Eb/N0 in dB for this frame error rate.
	EbN0 float64 `json:"ebn0"`
	FER  float64 `json:"fer"`
}

// The shares of the time at which the stages end. The rest is for the measurement.
const (
	raceEnds, firstSwapsEnd, swapsEnd = 0.2, 0.5, 0.85
	convolutionShare                  = 0.15 // between the first swaps and the last
)

// A designer is a search in progress.
type designer struct {
	DesignGoal
	threads  int
	progress func(DesignProgress)
	start    time.Time
	stage    string
	random   *rand.Rand
	link     Experiment // for its channel and its limit

	best   *candidate
	point  operatingPoint // of the best
	frames int            // in a round of swaps
}

// Design searches for the PAC code that needs the least Eb/N0 on BPSK and AWGN: its
// information set, its convolution and its rate matching. Threads is as for [Curve.Run].
// Progress, unless nil, is called often, and never by two goroutines at once. If the
// context ends, its error comes with a DesignReport that has only the best code so far.
func Design(ctx context.Context, goal DesignGoal, threads int, progress func(DesignProgress)) (DesignReport, error) {
	d, err := newDesigner(goal, threads, progress)
	if err != nil {
		return DesignReport{}, err
	}
	searching, stop := context.WithDeadline(ctx, d.timeAt(swapsEnd))
	defer stop()
	if err := d.search(searching); err != nil && (searching.Err() == nil || d.best == nil) {
		return DesignReport{}, err
	}
	config := d.best.config
	config.DesignListSize = d.ListSize
	config.Label = strings.Join(strings.Fields(
		fmt.Sprintf("(%d, %d) %s PAC %s designed for list %d", d.N, d.K, config.CRC, config.Convolution, d.ListSize)), " ")
	code, err := codec.New(config)
	if err != nil {
		return DesignReport{}, err
	}
	report, err := d.compare(ctx, code)
	if err != nil {
		return DesignReport{Code: code}, err
	}
	return report, nil
}

func newDesigner(g DesignGoal, threads int, progress func(DesignProgress)) (*designer, error) {
	g.ListSize, g.TargetFER, g.MaxSeconds = cmp.Or(g.ListSize, 8), cmp.Or(g.TargetFER, 1e-3), cmp.Or(g.MaxSeconds, 60)
	const longest = 1e8 // seconds
	switch {
	case g.N > maxDesignLength:
		return nil, fmt.Errorf("a design is limited to n = %d, not %d", maxDesignLength, g.N)
	case !(g.TargetFER >= 1e-12 && g.TargetFER <= noisiest):
		return nil, option.Errorf("%s %v is not between 1e-12 and %v", option.Name("target_fer"), g.TargetFER, noisiest)
	case !(g.MaxSeconds > 0 && g.MaxSeconds <= longest):
		return nil, option.Errorf("%s %v is not between 0 and %v", option.Name("max_seconds"), g.MaxSeconds, longest)
	case threads < 0:
		return nil, fmt.Errorf("the number of threads, %d, is negative", threads)
	}
	plain, err := codec.New(codec.Config{N: g.N, K: g.K, CRC: g.CRC, CRCWidth: g.CRCWidth})
	if err != nil {
		return nil, err
	}
	checked, _ := plain.Config()
	g.CRC, g.CRCWidth = checked.CRC, 0
	link := Experiment{Code: plain, Decoder: codec.DecoderOptions{ListSize: g.ListSize}}
	if err := link.complete(); err != nil {
		return nil, err
	}
	if progress == nil {
		progress = func(DesignProgress) {}
	}
	d := &designer{
		DesignGoal: g, threads: min(cmp.Or(threads, runtime.GOMAXPROCS(0)), link.mostThreads()), progress: progress,
		start: time.Now(), random: rand.New(rand.NewPCG(g.Seed, 0)), link: link, frames: 1 << 12,
	}
	const usualGap = 0.5 // dB
	d.point.fer = max(g.TargetFER, 0.01)
	d.point.ebn0 = d.limitAt(d.point.fer) + usualGap
	return d, nil
}

func (d *designer) search(ctx context.Context) error {
	starts, err := d.startingPoints()
	if err != nil {
		return err
	}
	d.stage = "comparing profiles"
	if d.best, err = d.race(ctx, starts, &d.point, d.span(raceEnds), d.TargetFER); err != nil {
		return err
	}
	if err := d.improve(ctx, d.timeAt(firstSwapsEnd), true); err != nil {
		return err
	}
	if err := d.raceConvolutions(ctx); err != nil {
		return err
	}
	return d.improve(ctx, d.timeAt(swapsEnd), false)
}

func (d *designer) span(share float64) time.Duration {
	return time.Duration(share * d.MaxSeconds * float64(time.Second))
}

func (d *designer) timeAt(share float64) time.Time { return d.start.Add(d.span(share)) }

func (d *designer) report() {
	d.progress(DesignProgress{d.stage, min(1, time.Since(d.start).Seconds()/d.MaxSeconds), d.point.ebn0, d.point.fer})
}

// An operatingPoint is an Eb/N0 at which a code is thought to have a frame error rate.
type operatingPoint struct{ ebn0, fer float64 }

// noisiest is the highest frame error rate at which codes are compared.
const noisiest = 0.1

// limitAt returns the Eb/N0 at which the best possible code would have a frame error rate.
func (d *designer) limitAt(fer float64) float64 {
	low, high := -5.0, 30.0
	for high-low > 1e-3 {
		if middle := (low + high) / 2; d.link.Limit(middle) > fer {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// slope returns roughly how much a good code's log frame error rate falls in a dB.
func (d *designer) slope(fer float64) float64 {
	const shareOfLimit = 0.8
	return max(1, min(20, shareOfLimit/(d.limitAt(fer/math.E)-d.limitAt(fer))))
}

// aim returns where a code that lost some frames at a point would have another frame error rate.
func (d *designer) aim(from operatingPoint, errors, frames int, fer float64) operatingPoint {
	from.fer = max(float64(errors), 0.5) / float64(frames)
	return d.move(from, fer)
}

// move follows a code's curve to another frame error rate.
func (d *designer) move(from operatingPoint, fer float64) operatingPoint {
	const longestStep = 2 // dB
	step := math.Log(from.fer/fer) / d.slope(min(noisiest, math.Sqrt(from.fer*fer)))
	return operatingPoint{min(max(from.ebn0+min(max(step, -longestStep), longestStep), minSNR), maxSNR), fer}
}

// visibleRate returns the lowest frame error rate, down to a target, at which that many frames tell codes apart.
func visibleRate(frames int, target float64) float64 {
	const enoughErrors = 200
	return max(target, min(noisiest, enoughErrors/float64(frames)))
}
