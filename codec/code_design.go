package codec

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sort"

	"github.com/polarfec/polarfec/codec/construct"
	"github.com/polarfec/polarfec/internal/option"
	"github.com/polarfec/polarfec/internal/positions"
	"github.com/polarfec/polarfec/internal/strictmath"
	"github.com/polarfec/polarfec/internal/talvardy"
)

// Constructions returns the names that [Config.Construction] takes.
func Constructions() []string {
	return []string{"pw", "hpw", "epw", "ipw", "ga", "bhattacharyya", "tal-vardy", "nr", "reed-muller", "ebch"}
}

// Rank returns the order and the weights from which [New] would pick the
// information positions. K is needed only by "ipw" and by a design in Eb/N0.
func Rank(config Config) (construct.Ranking, error) {
	return RankContext(context.Background(), config, nil)
}

// RankContext is [Rank] with a context and progress, as in [NewContext].
func RankContext(ctx context.Context, config Config, progress func(share float64)) (construct.Ranking, error) {
	b, err := newBuilder(watcher{ctx, progress}, config)
	switch {
	case err != nil:
		return construct.Ranking{}, err
	case b.given != nil:
		return construct.Ranking{}, errors.New("a code with explicit positions has no reliability order")
	case b.Construction == "ebch":
		return construct.Ranking{}, errors.New("ebch has no order of its own: it takes that of pw, among the inputs that the BCH code leaves free")
	}
	return b.rankForInfo()
}

// seesChannel reports whether the construction can be rebuilt for a pattern.
func (b *builder) seesChannel() bool { return slices.Contains(option.ForAChannel, b.Construction) }

func (b *builder) chooseInfo() (positions.Set, error) {
	if b.given != nil {
		return b.given, nil
	}
	ranking, err := b.rankForInfo()
	if err != nil {
		return nil, err
	}
	order := ranking.Order
	if b.InfoSet != "keep" && b.N < b.length {
		ruledOut := b.ruledOut()
		order = slices.DeleteFunc(order, func(position int) bool { return ruledOut[position] })
	}
	if b.Construction == "ebch" {
		if err := b.chooseBCH(); err != nil {
			return nil, err
		}
	}
	if b.parent != nil {
		if order = b.parent.free(order); len(order) < b.dimension() {
			return nil, fmt.Errorf("k = %d and %d CRC bits are more than the %d information positions that the parity checks and the rate matching leave",
				b.K, b.crc.Width(), len(order))
		}
	}
	return positions.NewSet("order", order[len(order)-b.dimension():], b.length)
}

func (b *builder) link() link {
	return link{b.length, b.transmit, positions.Convert[int32](b.shortened)}
}

func (b *builder) rankForInfo() (construct.Ranking, error) {
	if b.InfoSet == "" || b.InfoSet == "rebuild" {
		return b.rank(b.link())
	}
	return b.rank(link{length: b.length})
}

// motherOrder returns the order before any rate matching. Explicit positions
// have none, so PW ranks the frozen ones among themselves, and the others too.
func (b *builder) motherOrder() ([]int, error) {
	if b.given != nil {
		ranking, err := construct.PW(b.length, 0)
		info := slices.DeleteFunc(slices.Clone(ranking.Order), func(position int) bool { return !b.given[position] })
		return append(slices.DeleteFunc(ranking.Order, func(position int) bool { return b.given[position] }), info...), err
	}
	if len(b.DesignEsN0) > 1 || len(b.DesignErasure) > 1 || len(b.DesignFlip) > 1 {
		return nil, errors.New(b.RateMatching + " ranks the positions before any is dropped, so its design channel must be a single value")
	}
	ranking, err := b.rank(link{length: b.length})
	return ranking.Order, err
}

// rank runs the construction. Those that look at a channel see it through the link.
func (b *builder) rank(l link) (construct.Ranking, error) {
	switch b.Construction {
	case "pw", "ebch":
		return construct.PW(b.length, b.Beta)
	case "hpw":
		return construct.HPW(b.length, b.Beta)
	case "epw":
		return construct.EPW(b.length, b.Beta, b.EPWConstants)
	case "ipw":
		return construct.IPW(b.length, b.Beta, b.dimension(), b.NMax)
	case "nr":
		ranking, err := construct.NR(b.length)
		if err != nil && b.MotherLength == 0 {
			err = option.Errorf("%w: give %s, and the codeword repeats", err, option.Name("mother_length"))
		}
		return ranking, err
	case "reed-muller":
		return construct.ReedMuller(b.length)
	case "tal-vardy":
		inputs, err := b.evolveDesign(l)
		return construct.Ranking{Order: inputs.Order(), Weights: inputs.ErrorProbabilities}, err
	case "":
		return construct.Nested(b.length, b.Order)
	}
	esn0, err := b.designChannel(l)
	switch {
	case err != nil:
		return construct.Ranking{}, err
	case b.Construction == "ga":
		return construct.GA(esn0, b.Phi)
	}
	return construct.Bhattacharyya(esn0)
}

// evolveDesign follows the design channel of "tal-vardy" through the transform.
func (b *builder) evolveDesign(l link) (talvardy.Inputs, error) {
	switch {
	case b.DesignFlip != nil:
		return l.evolveBSC(b.watcher, b.DesignFlip)
	case b.DesignErasure != nil:
		return l.evolveBEC(b.watcher, b.DesignErasure)
	case b.DesignLLRs != nil:
		return l.evolveSampled(b.watcher, "design_llrs", b.DesignLLRs)
	}
	esn0, err := b.designChannel(l)
	if err != nil {
		return talvardy.Inputs{}, err
	}
	return evolveAWGN(b.watcher, esn0)
}

// designChannel returns Es/N0 at each codeword position, as a ratio.
func (b *builder) designChannel(l link) ([]float64, error) {
	switch {
	case b.DesignEsN0 != nil:
		return l.channel(b.DesignEsN0, strictmath.FromDecibels), nil
	case b.DesignErasure != nil:
		return l.channel(b.DesignErasure, func(p float64) float64 { return -strictmath.Log(p) }), nil
	case b.K == 0:
		return nil, option.Errorf("%s needs k to turn Eb/N0 into a channel: give k, or %s", b.Construction, option.Name("design_esn0"))
	}
	rate := float64(b.K) / float64(b.N)
	if b.InfoSet == "keep" {
		rate = float64(b.K) / float64(b.length)
	}
	if b.DesignEbN0 == nil {
		b.DesignEbN0 = new(b.defaultEbN0(l, rate))
	}
	return l.awgn(rate, *b.DesignEbN0), nil
}

// defaultEbN0 returns the lowest multiple of a quarter dB at which the best
// information set has an estimated frame error rate of 1e-3 under SC.
func (b *builder) defaultEbN0(l link, rate float64) float64 {
	const target, lowest, step, steps = 1e-3, -2, 0.25, 127
	ebn0 := func(i int) float64 { return lowest + float64(step*float64(i)) }
	return ebn0(sort.Search(steps, func(i int) bool { return b.bestFER(l, rate, ebn0(i)) <= target }))
}

// bestFER estimates the frame error rate under SC of the best information set for an Eb/N0.
func (b *builder) bestFER(l link, rate, ebn0 float64) float64 {
	risks, _ := construct.ErrorProbabilities(l.awgn(rate, ebn0)) // the channel is valid
	slices.Sort(risks)
	// Shortened inputs cannot be wrong, and cannot be used.
	return anyFails(risks[len(l.shortened):][:b.dimension()])
}
