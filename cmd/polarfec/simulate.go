package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/polarfec/polarfec/sim"
)

type simulateCommand struct {
	experiments *experimentFlags
	threads     int
	output      string
	json, csv   bool
	quiet       bool
}

func newSimulateCommand() *cobra.Command {
	s := &simulateCommand{}
	cmd := &cobra.Command{
		Use:   "simulate [RESULTS.json]",
		Short: "Measure error rates over a noisy channel",
		Long: `Measure error rates: random messages go through the encoder, a channel and the decoder.

With no code, it runs the (1024, 488) code with crc24c and a list of 8. With no
points, Eb/N0 rises until fewer than one frame in a thousand is lost.

To compare, give several values, as in -L 1,8, to -n, -k, --crc, --construction,
--rate-matching, -a, -e, --list-size or --arithmetic, or repeat --code. Every
combination is a curve.

A seed gives the same counts with any threads and kernel. With -o, results are
saved as they come, and the same command goes on after an interruption. So does
"polarfec simulate RESULTS.json", which just prints a file that is complete.`,
		Example: `  polarfec simulate
  polarfec simulate -n 256 -k 128 --crc crc11 -L 1,8,32 --ebn0 1:0.5:3 -o lists.json
  polarfec simulate -n 512 -k 256 --construction pw,hpw,ga --redesign --target-fer 1e-3
  polarfec simulate --nr dci -a 40 -e 216 -L 8 --modulation qpsk --esn0 -3:0.5:0 --csv
  polarfec simulate -n 128 -k 64 --channel bec --probability 0.2:0.05:0.4`,
		Args: cobra.MaximumNArgs(1),
		RunE: s.run,
	}
	s.experiments = addExperimentFlags(cmd)
	addGroup(cmd, "Running and output", func(flags *pflag.FlagSet) {
		flags.Var(whole(&s.threads, 0), "threads", "how many to use (default one for each core)")
		flags.StringVarP(&s.output, "output", "o", "", "keep the results in this `file`, and resume from it; one named .csv cannot be resumed")
		flags.BoolVar(&s.json, "json", false, "print the results file in place of the table")
		flags.BoolVar(&s.csv, "csv", false, "print CSV in place of the table")
		flags.BoolVarP(&s.quiet, "quiet", "q", false, "show no progress on a terminal")
	})
	return cmd
}

func (s *simulateCommand) run(cmd *cobra.Command, args []string) error {
	switch {
	case s.json && s.csv:
		return errors.New("give --json or --csv, not both")
	case s.output == "-":
		return errors.New("-o names a file that is rewritten as results come: to print them, use --json or --csv")
	}
	curves, err := s.curves(cmd, args)
	if err != nil {
		return err
	}
	ctx, stop := interruptible(cmd)
	defer stop()

	failure := s.measure(ctx, cmd, curves)
	// Whatever went wrong, the counts so far are still worth having.
	if err := errors.Join(s.save(curves), s.print(cmd, curves)); err != nil || !errors.Is(failure, context.Canceled) {
		return cmp.Or(err, failure)
	}
	if s.output == "" || strings.EqualFold(filepath.Ext(s.output), ".csv") {
		return exitError{statusInterrupted, errors.New("interrupted; with -o RESULTS.json a run can be resumed")}
	}
	return exitError{statusInterrupted, fmt.Errorf("interrupted; the same command goes on from %s", s.output)}
}

// curves returns what there is to run, with any counts that were saved before.
func (s *simulateCommand) curves(cmd *cobra.Command, args []string) ([]*sim.Curve, error) {
	if len(args) > 0 {
		return s.savedCurves(cmd, args[0])
	}
	experiments, err := s.experiments.all()
	if err != nil {
		return nil, err
	}
	curves := make([]*sim.Curve, len(experiments))
	for i, e := range experiments {
		if curves[i], err = sim.NewCurve(e); err != nil {
			return nil, s.experiments.code.inFlagNames(err)
		}
	}
	if s.output == "" {
		return curves, nil
	}
	if curves, err = sim.Resume(s.output, experiments...); err != nil {
		return nil, err
	}
	return curves, s.save(curves) // a path that cannot be written fails now, not after the run
}

func (s *simulateCommand) savedCurves(cmd *cobra.Command, path string) ([]*sim.Curve, error) {
	var err error
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if !slices.Contains([]string{"threads", "json", "csv", "quiet"}, flag.Name) {
			err = fmt.Errorf("%s cannot go with a results file, which describes the whole run: to extend one, give its flags again with -o %s", dashed(flag.Name), path)
		}
	})
	if err != nil {
		return nil, err
	}
	curves, err := sim.Load(path)
	if slices.ContainsFunc(curves, func(c *sim.Curve) bool { return !c.Done() }) {
		s.output = path
	}
	return curves, err
}

// measure runs the curves in turn, and shows and saves their progress.
func (s *simulateCommand) measure(ctx context.Context, cmd *cobra.Command, curves []*sim.Curve) error {
	autosave := func() error { return nil }
	if s.output != "" {
		autosave = sim.Autosave(s.output, curves...)
	}
	status := &statusLine{}
	if !s.quiet {
		status = newStatusLine(cmd.ErrOrStderr())
	}
	defer status.clear()
	out := &aboveStatus{out: cmd.OutOrStdout(), status: status}
	if s.json || s.csv {
		out.out = io.Discard
	}
	warnOfMixing := sync.OnceFunc(func() {
		status.clear()
		fmt.Fprintf(cmd.ErrOrStderr(), "polarfec: warning: %s has counts from another release's fixed list decoder, "+
			"whose results differ, and this run adds to them: for one decoder's alone, use a new file\n", s.output)
	})
	for i, c := range curves {
		if c.MixesDecoders() {
			warnOfMixing()
		}
		if i > 0 {
			fmt.Fprintln(out)
		}
		table := newRateTable(out, c)
		err := c.Run(ctx, s.threads, func() error {
			err := autosave()
			table.update()
			status.update(c, i, len(curves))
			return err
		})
		if table.finish(); err != nil {
			return err
		}
	}
	printThresholds(out, curves)
	return out.err
}

func (s *simulateCommand) save(curves []*sim.Curve) error {
	if s.output == "" {
		return nil
	}
	return sim.Save(s.output, curves...)
}

// print writes the formats that cannot be written as the results come.
func (s *simulateCommand) print(cmd *cobra.Command, curves []*sim.Curve) error {
	if s.csv {
		return sim.WriteCSV(cmd.OutOrStdout(), curves...)
	}
	if !s.json {
		return nil
	}
	data, err := sim.Marshal(curves...)
	if err == nil {
		_, err = cmd.OutOrStdout().Write(data)
	}
	return err
}
