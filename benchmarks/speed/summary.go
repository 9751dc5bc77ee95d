//go:build linux

package main

import (
	"fmt"
	"slices"
	"strings"
)

// A summary is one contender's results for one work, over the codes.
type summary struct {
	micros, plain, ratios []float64
	frames, lost          int
	longRatio             float64
}

func summarise(timings []timing, work, contender string) (s summary) {
	for _, t := range timings {
		switch {
		case t.Work != work || t.Contender != contender:
		case t.Code != longCode && t.Systematic:
			s.micros, s.ratios = append(s.micros, t.Micros), append(s.ratios, t.Ratio)
			s.frames, s.lost = s.frames+t.Frames, s.lost+t.FrameErrors
		case t.Code != longCode:
			s.plain = append(s.plain, t.Micros)
		case t.Systematic:
			s.longRatio = t.Ratio
		}
	}
	return s
}

// A column is a heading of the summary's table, and what stands under it for a work.
type column struct {
	heading string
	cell    func(work string) string
}

// columns returns those for which the run has figures.
func (b *bench) columns(r *report) (columns []column) {
	add := func(heading, contender string, cell func(summary) string) {
		c := column{heading, func(work string) string { return cell(summarise(r.Timings, work, contender)) }}
		if slices.ContainsFunc(b.works, func(work string) bool { return c.cell(work) != "" }) {
			columns = append(columns, c)
		}
	}
	micros := func(s summary) string { return figure(geometricMean(s.micros)) }
	lost := func(s summary) string {
		if s.frames == 0 {
			return ""
		}
		return fmt.Sprintf("%d/%d", s.lost, s.frames)
	}
	add("AFF3CT: µs", peerName, micros)
	for _, kernel := range b.kernels {
		add(kernel+": µs", kernel, micros)
		add("Non-systematic", kernel, func(s summary) string { return figure(geometricMean(s.plain)) })
		add("Ratio", kernel, func(s summary) string { return figure(geometricMean(s.ratios)) })
		add("Least", kernel, func(s summary) string {
			if len(s.ratios) == 0 {
				return ""
			}
			return figure(slices.Min(s.ratios))
		})
		add("On "+longCode, kernel, func(s summary) string { return figure(s.longRatio) })
	}
	add("Lost: polarfec", b.kernels[0], lost) // every kernel loses the same frames
	add("AFF3CT", peerName, lost)
	return columns
}

// printSummary prints one table in Markdown, as docs/performance.md has it.
func (b *bench) printSummary(r *report) {
	fmt.Printf("\nGeometric means, and sums of lost frames, over the codes but %s. A ratio is the peer's time over ours, both systematic.\n\n", longCode)
	columns := b.columns(r)
	printRow := func(title string, cell func(column) string) {
		fmt.Printf("| %-36s |", title)
		for _, c := range columns {
			fmt.Printf(" %*s |", max(len([]rune(c.heading)), 10), cell(c))
		}
		fmt.Println()
	}
	printRow("Work", func(c column) string { return c.heading })
	fmt.Println("|---|" + strings.Repeat("--:|", len(columns)))
	for _, w := range works {
		if slices.Contains(b.works, w.name) {
			printRow(w.title, func(c column) string { return c.cell(w.name) })
		}
	}
}
