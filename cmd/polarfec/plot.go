package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/polarfec/polarfec/internal/present/figure"
	"github.com/polarfec/polarfec/internal/present/render"
	"github.com/polarfec/polarfec/sim"
)

type plotCommand struct {
	output, title          string
	labels                 []string
	ber, limit, thresholds bool
}

func newPlotCommand() *cobra.Command {
	p := &plotCommand{}
	cmd := &cobra.Command{
		Use:   "plot RESULTS.json... -o FIGURE",
		Short: "Draw saved error rates as SVG, PNG or PDF",
		Long: `Draw the curves that "polarfec simulate -o" saved, in one figure.

Bars are 95% confidence intervals. A point with no errors is an arrow down from
its upper bound. A file may be drawn while its run is still going.`,
		Example: `  polarfec plot lists.json -o lists.svg --limit
  polarfec plot pw.json ga.json -o ber.pdf --ber --label PW --label GA
  polarfec plot searches.json -o required-snr.png --thresholds`,
		RunE: func(_ *cobra.Command, paths []string) error { return p.run(paths) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&p.output, "output", "o", "", "the `file` to write, named .svg, .png or .pdf")
	flags.BoolVar(&p.ber, "ber", false, "draw the bit error rate, not the frame error rate")
	flags.BoolVar(&p.limit, "limit", false, "add the normal approximation of the finite-length limit")
	flags.BoolVar(&p.thresholds, "thresholds", false, "draw the SNR that searches found, against k")
	flags.StringVar(&p.title, "title", "", "`text` above the figure")
	flags.StringArrayVar(&p.labels, "label", nil, "a curve's `name` in the legend; repeat it for each curve")
	return cmd
}

func (p *plotCommand) run(paths []string) error {
	switch {
	case len(paths) == 0:
		return errors.New("name a results file, as saved by polarfec simulate -o RESULTS.json")
	case p.output == "":
		return errors.New("name the figure with -o, as in -o curves.svg")
	case p.limit && p.ber:
		return errors.New("--limit bounds the frame error rate, so it cannot go with --ber")
	case p.thresholds && (p.limit || p.ber):
		return errors.New("--thresholds draws no error rates, so it cannot go with --ber or --limit")
	}
	curves, err := p.load(paths)
	if err != nil {
		return err
	}
	var f *figure.Figure
	if p.thresholds {
		f, err = figure.Thresholds(curves)
	} else {
		f, err = figure.ErrorRates(curves, p.ber)
	}
	if err != nil {
		return err
	}
	if f.Title = p.title; p.limit {
		f.AddLimits(curves)
	}
	return render.Save(f, p.output)
}

func (p *plotCommand) load(paths []string) (curves []*sim.Curve, err error) {
	for _, path := range paths {
		more, err := sim.Load(path)
		if err != nil {
			return nil, err
		}
		if curves = append(curves, more...); len(curves) > sim.MaxCurves {
			return nil, fmt.Errorf("a figure is limited to %d curves", sim.MaxCurves)
		}
	}
	if len(p.labels) > 0 && len(p.labels) != len(curves) {
		return nil, fmt.Errorf("give --label once for each curve: that is %d times, not %d", len(curves), len(p.labels))
	}
	for i, label := range p.labels {
		curves[i].Experiment.Label = label
	}
	return curves, nil
}
