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

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/polarfec/polarfec/internal/files/wholefile"
	"github.com/polarfec/polarfec/sim"
)

type simulateCommand struct {
	experiments *experimentFlags
	threads     int
	output      string
	append      bool
	json, csv   bool
	quiet       bool

	file *sim.File // nil if nothing is saved
}

func newSimulateCommand() *cobra.Command {
	s := &simulateCommand{}
	cmd := &cobra.Command{
		Use:   "simulate [RESULTS.json]",
		Short: "Measure error rates over a noisy channel",
		Long: `Measure error rates: random messages go through the encoder, a channel and the decoder.

With no code, it runs the (1024, 488) code with crc24c and a list of 8. With no
points, the channel improves until fewer than one frame in a thousand is lost.

To compare, give several values, as in -L 1,8, to -n, -k, --crc, --construction,
--beta, --design-ebn0, --rate-matching, -a, -e, --list-size, --arithmetic,
--modulation, --demapper or --interleaver, or repeat --code. Every combination
is a curve.

A seed gives the same counts with any threads and kernel. With -o, results are
saved as they come, and the same command goes on after an interruption. So does
"polarfec simulate RESULTS.json", which just prints a file that is complete.`,
		Example: `  polarfec simulate
  polarfec simulate -n 256 -k 128 --crc crc11 -L 1,8,32 --ebn0 1:0.5:3 -o lists.json
  polarfec simulate -n 512 -k 256 --construction pw,hpw,ga --redesign --target-fer 1e-3
  polarfec simulate --nr dci -a 40 -e 216 -L 8 --modulation qpsk --esn0 -3:0.5:0 --csv
  polarfec simulate -n 1024 -k 501 --crc crc11 -L 8 --modulation 16qam --ebn0 3:0.5:5
  polarfec simulate -n 128 -k 64 --channel bec --probability 0.2:0.05:0.4`,
		Args: cobra.MaximumNArgs(1),
		RunE: s.run,
	}
	s.experiments = addExperimentFlags(cmd)
	addGroup(cmd, "Running and output", func(flags *pflag.FlagSet) {
		flags.Var(whole(&s.threads, 0), "threads", "how many to use (default one for each core)")
		flags.StringVarP(&s.output, "output", "o", "", "keep the results in this `file`, and resume from it; one named .csv cannot be resumed")
		flags.BoolVar(&s.append, "append", false, "keep the other curves of that file, and add these to them")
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
	case s.output == "-" || wholefile.IsDescriptor(s.output):
		return errors.New("-o names a file that is rewritten as results come: to print them, use --json or --csv")
	case s.append && s.output == "":
		return errors.New("--append needs -o, the file to add the curves to")
	}
	curves, err := s.curves(cmd, args)
	if s.file != nil {
		defer s.file.Close()
	}
	if err != nil {
		return err
	}
	ctx, stop := interruptible(cmd)
	defer stop()

	failure := s.measure(ctx, cmd, curves)
	// Whatever went wrong, the counts so far are still worth having.
	if err := errors.Join(s.save(), s.print(cmd, curves)); err != nil || !errors.Is(failure, context.Canceled) {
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
	if s.output != "" { // first, since building codes may take long
		var err error
		if s.file, err = sim.Open(s.output); err != nil {
			return nil, err
		}
	}
	experiments, curves, err := s.experiments.all()
	if err == nil && s.json {
		err = sim.CheckSize(curves...)
	}
	if err != nil || s.file == nil {
		return curves, err
	}
	take := s.file.Resume
	if s.append {
		take = s.file.Append
	}
	if curves, err = take(experiments...); err != nil {
		return nil, err
	}
	return curves, s.file.Save() // a path that cannot be written fails now, not after the run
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
	if !slices.ContainsFunc(curves, func(c *sim.Curve) bool { return !c.Done() }) {
		return curves, err
	}
	// Another run may have added to the file before it could be locked, so Open reads it again.
	if s.file, err = sim.Open(path); err != nil {
		return nil, err
	}
	s.output = path
	err = s.file.Renew()
	return s.file.Curves, err
}

// measure runs the curves in turn, and shows and saves their progress.
func (s *simulateCommand) measure(ctx context.Context, cmd *cobra.Command, curves []*sim.Curve) error {
	autosave := func() error { return nil }
	if s.file != nil {
		autosave = s.file.Autosave()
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
	for i, c := range curves {
		if i > 0 {
			fmt.Fprintln(out)
		}
		table := newRateTable(out, c)
		if c.Outdated() { // a file's old curve is only shown
			table.finish()
			continue
		}
		err := c.Run(ctx, s.threads, func() error {
			err := autosave()
			table.update()
			status.update(c, i, len(curves))
			return err
		})
		if table.finish(); err != nil {
			return err
		}
		if shortfall := c.Shortfall(); shortfall != "" {
			status.clear()
			warn(cmd, "%s: %s", c.Name(), shortfall)
		}
	}
	printThresholds(out, curves)
	return out.err
}

func (s *simulateCommand) save() error {
	if s.file == nil {
		return nil
	}
	return s.file.Save()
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
