package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/codefile"
	"github.com/polarfec/polarfec/internal/files/wholefile"
	"github.com/polarfec/polarfec/sim"
)

type designCommand struct {
	goal    sim.DesignGoal
	threads int
	quiet   bool
	printer *printer
}

func newDesignCommand() *cobra.Command {
	d := &designCommand{goal: sim.DesignGoal{ListSize: 8}}
	cmd := &cobra.Command{
		Use:   "design",
		Short: "Search for the best short code for a list size",
		Long: `Search for the PAC code that needs the least Eb/N0 for a frame error rate: its
information set, its convolution and its rate matching. Then measure it against
the default code on fresh noise.

With -o the code is saved and the measurement is printed. Without it the code file
is printed, and the measurement goes to standard error. Ctrl-C keeps the best code
so far.`,
		Example: `  polarfec design -n 128 -k 64 -L 32 --max-seconds 120 -o best.json
  polarfec design -n 100 -k 40 --crc crc6 --target-fer 1e-4 > checked.json`,
		Args: cobra.NoArgs,
		RunE: d.run,
	}
	addGroup(cmd, "Goal", func(flags *pflag.FlagSet) {
		g := &d.goal
		flags.VarP(whole(&g.N, 1), "n", "n", "transmitted bits, up to 1024")
		flags.VarP(whole(&g.K, 1), "k", "k", "message bits, without the CRC")
		flags.Var(parsed(&g.CRC, "name", parseName), "crc", "a CRC, if errors must be detected")
		flags.Var(whole(&g.CRCWidth, 1), "crc-width", "its number of bits, for a polynomial as catalogues print it")
		flags.VarP(whole(&g.ListSize, 1), "list-size", "L", "paths in the decoder's list")
		flags.Var(parsed(&g.TargetFER, "rate", parsePositive), "target-fer", "the frame error rate (default 1e-3)")
		flags.Var(parsed(&g.MaxSeconds, "seconds", parsePositive), "max-seconds", "the time for the search and the measurement (default 60)")
		flags.Var(parsed(&g.Seed, "uint64", parseSeed), "seed", "chooses the noise and the proposals")
	})
	d.printer = addJSONFlag(cmd)
	d.printer.addOutputFlag("save the code in this `file`")
	addGroup(cmd, otherFlags, func(flags *pflag.FlagSet) {
		flags.Var(whole(&d.threads, 0), "threads", "how many to use (default one for each core)")
		flags.BoolVarP(&d.quiet, "quiet", "q", false, "show no progress on a terminal")
	})
	return cmd
}

// interruptible returns a context that Ctrl-C ends. A second Ctrl-C ends the program at once.
func interruptible(cmd *cobra.Command) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

func (d *designCommand) run(cmd *cobra.Command, _ []string) error {
	if d.goal.N == 0 || d.goal.K == 0 {
		return errors.New("design needs -n, the transmitted bits, and -k, the message bits")
	}
	path := d.printer.output
	if path == "-" {
		path = ""
	}
	if path != "" {
		if err := wholefile.CheckWritable(path); err != nil { // now, and not after the search
			return err
		}
	}
	status := &statusLine{}
	if !d.quiet {
		status = newStatusLine(cmd.ErrOrStderr())
	}
	ctx, stop := interruptible(cmd)
	defer stop()
	report, failure := sim.Design(ctx, d.goal, d.threads, func(p sim.DesignProgress) {
		status.show(func() string {
			return fmt.Sprintf("%s about %.2f dB for FER %.2g, %s", progressBar(p.Share), p.EbN0, p.FER, p.Stage)
		})
	})
	if status.clear(); report.Code == nil {
		return (&codeFlags{all: cmd.Flags()}).inFlagNames(failure)
	}
	if errors.Is(failure, context.Canceled) {
		failure = exitError{statusInterrupted, errors.New("interrupted; the code is the best so far, and has not been measured")}
	}
	return cmp.Or(d.deliver(cmd, report, path), failure)
}

func (d *designCommand) deliver(cmd *cobra.Command, report sim.DesignReport, path string) error {
	file, err := codefile.Marshal(report.Code)
	if err != nil {
		return err
	}
	found := designed{Code: file, code: report.Code}
	if report.Default != nil {
		found.DesignReport, found.Default = &report, report.Default.String()
	}
	var unsaved error
	if path != "" {
		if unsaved = d.printer.write(file); unsaved != nil { // a search cannot be repeated, so its code must not be lost
			unsaved, path = fmt.Errorf("%w; the code was printed instead", unsaved), ""
		}
	}
	if d.printer.output = ""; path == "" && !d.printer.json {
		if err := d.printer.write(file); err != nil {
			return err
		}
		cmd.SetOut(cmd.ErrOrStderr())
	}
	return cmp.Or(d.printer.print(found), unsaved)
}

// designed is all that design says of its code. One that was not measured has no report.
type designed struct {
	*sim.DesignReport
	Default string          `json:"default,omitempty"`
	Code    json.RawMessage `json:"code"`
	code    *codec.Code
}

func (d designed) text(w *bytes.Buffer) {
	t := newTable(w)
	defer t.end()
	t.row("code\t%v", d.code)
	if d.DesignReport == nil {
		return
	}
	decibels := func(e sim.Estimate) string { return fmt.Sprintf("%.2f ± %.2f dB", e.Value, e.High-e.Value) }
	t.row("Eb/N0 for FER %.2g\t%s", d.FER, decibels(d.EbN0))
	t.row("default code\t%s for %s", decibels(d.DefaultEbN0), d.Default)
	t.row("gain\t%s", decibels(d.Gain))
}
