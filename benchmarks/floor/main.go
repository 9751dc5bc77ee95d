// Floor looks for frames that fixed arithmetic loses and float does not, over lengths, rates,
// list sizes and shapes of input. It tries each in the waterfall, and on better channels, where
// float loses nothing and an error floor would show. It fails if fixed is worse anywhere.
package main

import (
	"flag"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/runner"
)

// A survey is the grid to search, and how hard.
type survey struct {
	lengths, rates, listSizes []int // rates are in 32nds
	receivers                 []receiver
	construction              string
	margin                    float64
	work                      int // frames times length times list size, in each waterfall
}

func main() {
	log.SetFlags(0)
	s := survey{receivers: receivers}
	numbers(&s.lengths, "n", "code lengths", 256, 4096, 32768, 1<<18, 1<<20)
	numbers(&s.rates, "rates", "code rates, in 32nds", 1, 8, 16, 30)
	numbers(&s.listSizes, "lists", "list sizes", 2, 8, 32)
	flag.Func("inputs", "some of `"+receiverNames()+"`", s.chooseReceivers)
	flag.StringVar(&s.construction, "construction", "ga", "the codes' construction")
	flag.Float64Var(&s.margin, "margin", 0.03, "how many dB less signal float gets")
	flag.IntVar(&s.work, "work", 1<<23, "frames times length times list size, in each waterfall")
	flag.Parse()
	worse, err := s.run(os.Stdout)
	if err != nil {
		log.Fatal("floor: ", err)
	}
	if worse > 0 {
		log.Fatalf("floor: fixed is worse in %d rows", worse)
	}
}

func numbers(values *[]int, name, usage string, defaults ...int) {
	*values = defaults
	flag.Func(name, fmt.Sprintf("%s, with commas between (default %v)", usage, defaults), func(list string) error {
		*values = nil
		for item := range strings.SplitSeq(list, ",") {
			value, err := strconv.Atoi(item)
			if err != nil || value < 1 {
				return fmt.Errorf("%q is not a positive number", item)
			}
			*values = append(*values, value)
		}
		return nil
	})
}

func receiverNames() string {
	var names []string
	for _, r := range receivers {
		names = append(names, r.name)
	}
	return strings.Join(names, ",")
}

func (s *survey) chooseReceivers(list string) error {
	s.receivers = nil
	for name := range strings.SplitSeq(list, ",") {
		at := slices.IndexFunc(receivers, func(r receiver) bool { return r.name == name })
		if at < 0 {
			return fmt.Errorf("%q is not one of %s", name, receiverNames())
		}
		s.receivers = append(s.receivers, receivers[at])
	}
	return nil
}

// places are where on a curve a link is tried: so many dB above the waterfall, and so many of
// the curve's widths. Float is seldom needed on the better channels, so they get more frames.
var places = []struct {
	name             string
	decibels, widths float64
	frames           int
}{{"waterfall", 0, 0, 1}, {"foot", 0.3, 20, 2}, {"clean", 1.5, 30, 1}}

// run prints a row for each comparison and the totals of each input, and counts those where fixed is worse.
func (s *survey) run(out io.Writer) (worse int, err error) {
	report := func(title string, c comparison) {
		fmt.Fprintf(out, "%-52s %v\n", title, c)
		if c.worse() {
			worse++
		}
	}
	fmt.Fprintf(out, "Frames lost. Float has %v dB less signal.\n", s.margin)
	fmt.Fprintf(out, "%8s %7s %-10s %4s %-9s %9s %s\n", "n", "k", "input", "list", "place", "Es/N0, dB", comparisonHeading)
	totals := map[[2]string]comparison{}
	for _, n := range s.lengths {
		for _, rate := range s.rates {
			code, err := s.code(n, rate)
			if err != nil {
				return worse, err
			}
			for _, r := range s.receivers {
				s.explore(link{code, r}, func(listSize int, place string, snr float64, c comparison) {
					report(fmt.Sprintf("%8d %7d %-10s %4d %-9s %9.2f", n, code.K(), r.name, listSize, place, snr), c)
					total := totals[[2]string{r.name, place}]
					total.add(c)
					totals[[2]string{r.name, place}] = total
				})
			}
		}
	}
	for _, place := range places {
		for _, r := range s.receivers {
			report(fmt.Sprintf("%16s %-15s %s", "all", r.name, place.name), totals[[2]string{r.name, place.name}])
		}
	}
	return worse, nil
}

func (s *survey) code(n, rate int) (*codec.Code, error) {
	config := codec.Config{N: n, K: n * rate / 32, CRC: "crc24c", Construction: s.construction}
	if n < 1024 {
		config.CRC = "crc11"
	}
	return codec.New(config)
}

func (s *survey) explore(l link, found func(listSize int, place string, snr float64, c comparison)) {
	n := l.code.N()
	waterfall := l.waterfall(codec.DecoderOptions{ListSize: 4}, firstFrames(max(2, min(100, s.work/16/n))))
	width := 1 / math.Sqrt(float64(l.code.K()))
	for _, listSize := range s.listSizes {
		if listSize*l.code.MotherLength() > runner.MaxListArea {
			continue
		}
		for _, place := range places {
			snr := waterfall + place.decibels + place.widths*width
			frames := place.frames * max(3, s.work/(n*max(8, listSize)))
			found(listSize, place.name, snr, l.compare(listSize, snr, s.margin, frames))
		}
	}
}
