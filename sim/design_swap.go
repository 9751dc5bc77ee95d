package sim

import (
	"context"
	"math"
	"slices"
	"time"
)

// A round tries swaps of one position for another on the same noise. Nearly all frames are
// easy, and a code seldom loses one that a code with more information positions decodes. So
// one pass with all the round's positions thawed finds the few frames that can tell its
// codes apart, and only those are decoded again.
type round struct {
	*designer
	spare []int    // the frozen positions that may come in
	hard  []stream // the frames that are lost when all of them have
}

// improve runs ever longer rounds, until a time or until there is nothing left to find.
func (d *designer) improve(ctx context.Context, end time.Time, convolutionsToo bool) error {
	const longestShare, settledErrors, settledRounds = 0.06, 5000, 4
	var promising []int
	for settled := 0; settled < settledRounds && time.Now().Before(end); {
		d.stage = "swapping positions"
		before := d.best
		if convolutionsToo {
			best, err := d.bestConvolutions(ctx, min(time.Since(d.start)/20, d.span(0.01)), 1)
			if err != nil {
				return err
			}
			d.best = best[0]
		}
		d.point = d.move(d.point, visibleRate(d.frames, d.TargetFER))
		r, start := round{designer: d}, time.Now()
		if err := r.run(ctx, promising, d.frames); err != nil {
			return err
		}
		errors := len(d.best.lost)
		d.point, promising = d.aim(d.point, errors, d.frames, d.point.fer), r.spare[:min(len(r.spare), 3)]
		switch {
		case errors < settledErrors && time.Since(start) < d.span(longestShare/2) && d.frames < math.MaxInt32/2:
			d.frames *= 2
		case errors >= settledErrors && d.best == before:
			settled++
		default:
			settled = 0
		}
	}
	return nil
}

func (r *round) run(ctx context.Context, promising []int, frames int) error {
	if err := r.propose(promising); err != nil {
		return err
	}
	all, err := r.best.changed(nil, r.spare)
	for ; frames > 0 && err == nil; frames -= frameBlock {
		err = r.try(ctx, []*candidate{all}, r.freshFrames(min(frames, frameBlock)), r.point.ebn0, true)
	}
	if err != nil {
		return err
	}
	r.hard, r.best.lost = all.lost, nil
	err = r.try(ctx, []*candidate{r.best}, r.hard, r.point.ebn0, false)
	for swapped := len(r.spare) > 0; swapped && err == nil; {
		swapped, err = r.swap(ctx)
	}
	return err
}

// propose picks the spare positions: the best of the last round, and others by a random blend of merits.
func (r *round) propose(promising []int) error {
	const wanted = 9
	frozen, err := r.frozenOf(r.best)
	if err != nil {
		return err
	}
	room := min(r.N, r.best.code.MotherLength()) - len(r.best.config.InfoPositions)
	r.spare = slices.Clone(promising)
	for len(r.spare) < min(wanted, room, len(frozen)) {
		others := slices.DeleteFunc(bestFirst(frozen, blends[r.random.IntN(len(blends))]), func(position int) bool {
			return slices.Contains(r.spare, position)
		})
		r.spare = append(r.spare, others[min(len(others)-1, int(3*r.random.ExpFloat64()))])
	}
	return nil
}

// swap makes the best swap, if that saves more frames than chance would. It leaves the spare positions best first.
func (r *round) swap(ctx context.Context) (swapped bool, err error) {
	const keptIn, keptOut = 3, 6
	entering, larger, err := r.bestMoves(ctx, r.spare, r.hard, keptIn, func(one []int) (*candidate, error) { return r.best.changed(nil, one) })
	if err != nil {
		return false, err
	}
	leaving := r.best.config.InfoPositions
	if len(leaving) > keptOut && r.K > 1 {
		leaving, _, err = r.bestMoves(ctx, leaving, r.best.lost, keptOut, func(one []int) (*candidate, error) { return r.best.changed(one, nil) })
		if err != nil {
			return false, err
		}
	}
	r.spare = append(slices.Clone(entering), slices.DeleteFunc(r.spare, func(position int) bool { return slices.Contains(entering, position) })...)

	var winner *candidate
	var in, out int
	for i, with := range larger {
		gone, pair, err := r.bestMoves(ctx, leaving, with.lost, 2, func(one []int) (*candidate, error) { return with.changed(one, nil) })
		if err != nil {
			return false, err
		}
		if winner == nil || fewestLost(pair[0], winner) < 0 {
			winner, in, out = pair[0], i, gone[0]
		}
	}
	toBeat := float64(len(r.best.lost)) - math.Sqrt(float64(len(r.best.lost)))/2
	if float64(len(winner.lost)) >= toBeat {
		return false, nil
	}
	// It has seen only some of the hard frames, and may lose others, above all if there is a CRC.
	winner.lost = nil
	if err := r.try(ctx, []*candidate{winner}, r.hard, r.point.ebn0, false); err != nil || float64(len(winner.lost)) >= toBeat {
		return false, err
	}
	r.best, r.spare[in] = winner, out
	return true, nil
}

// bestMoves returns the few positions whose candidates lose the fewest of some frames, and those candidates.
func (r *round) bestMoves(ctx context.Context, positions []int, frames []stream, keep int, move func([]int) (*candidate, error)) (best []int, kept []*candidate, err error) {
	candidates := make([]*candidate, len(positions))
	for i := range positions {
		if candidates[i], err = move(positions[i : i+1]); err != nil {
			return nil, nil, err
		}
	}
	kept, err = r.shortlist(ctx, candidates, frames, keep)
	for _, c := range kept {
		best = append(best, positions[slices.Index(candidates, c)])
	}
	return best, kept, err
}
