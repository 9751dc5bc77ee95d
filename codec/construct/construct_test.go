package construct_test

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/polarfec/polarfec/codec/construct"
	"github.com/polarfec/polarfec/internal/positions"
)

var byChannel = map[string]func([]float64) (construct.Ranking, error){
	"bhattacharyya": construct.Bhattacharyya,
	"ga":            func(esn0 []float64) (construct.Ranking, error) { return construct.GA(esn0, "exact") },
	"ga two-piece":  func(esn0 []float64) (construct.Ranking, error) { return construct.GA(esn0, "two-piece") },
}

// uneven has punctured and shortened positions among ones of any quality.
func uneven(length int) []float64 {
	random, esn0 := rand.NewPCG(1, 2), make([]float64, length)
	for i := range esn0 {
		esn0[i] = float64(random.Uint64()%64) / 32
	}
	esn0[length-1], esn0[length/2-1] = math.Inf(1), math.Inf(1)
	return esn0
}

// A transmitter and a receiver must agree, so this runs on every architecture,
// with and without fused multiply-add. The digests cover every bit of every weight.
func TestWeightsAreTheSameOnEveryMachine(t *testing.T) {
	const length = 4096
	rankings := map[string][]construct.Ranking{
		"pw":  {pw(length, 0), pw(length, 1.1892)},
		"hpw": {must(construct.HPW(length, 0))},
		"epw": {must(construct.EPW(length, 0, nil))},
		"ipw": {must(construct.IPW(length, 0, 1234, 0)), must(construct.IPW(length, 1.21, 777, 3*length))},
	}
	for _, esn0 := range [][]float64{uneven(512), slices.Repeat([]float64{0.1}, length), slices.Repeat([]float64{0.9}, length), slices.Repeat([]float64{100}, length)} {
		for name, rank := range byChannel {
			rankings[name] = append(rankings[name], must(rank(esn0)))
		}
		rankings["errors"] = append(rankings["errors"], construct.Ranking{Weights: must(construct.ErrorProbabilities(esn0))})
	}
	got := map[string]string{}
	for name, all := range rankings {
		digest := sha256.New()
		for _, r := range all {
			fmt.Fprint(digest, r.Order)
			must(0, binary.Write(digest, binary.LittleEndian, r.Weights))
		}
		got[name] = fmt.Sprintf("%.6x", digest.Sum(nil))
	}
	same(t, got, map[string]string{
		"pw": "2eafaaf8a858", "hpw": "3c20c03a09b3", "epw": "5afc0e8b27a4", "ipw": "a0b8e7de33fa",
		"bhattacharyya": "a4c3e47570fa", "ga": "87559928615e", "ga two-piece": "6e17d592c954", "errors": "2b1848f63d5b",
	})
}

func TestErasureDesign(t *testing.T) {
	r := must(construct.Bhattacharyya(slices.Repeat([]float64{math.Ln2}, 8)))
	near(t, r.Weights, []float64{.9961, .8789, .8086, .3164, .6836, .1914, .1211, .0039}, 5e-5)
	same(t, frozen(r, 4), []int{0, 1, 2, 4})
}

// polarize is the textbook recursion, in place of the butterfly.
func polarize[T any](values []T, worse, better func(a, b T) T) []T {
	half := len(values) / 2
	if half == 0 {
		return values
	}
	left, right := make([]T, half), make([]T, half)
	for i := range half {
		left[i], right[i] = worse(values[i], values[half+i]), better(values[i], values[half+i])
	}
	return append(polarize(left, worse, better), polarize(right, worse, better)...)
}

// In float64 a fifth of these parameters round to 1, so the reference is wider.
func TestBhattacharyyaOrdersBadChannelsToo(t *testing.T) {
	times := func(a, b *big.Float) *big.Float { return new(big.Float).Mul(a, b) }
	either := func(a, b *big.Float) *big.Float {
		if a.Cmp(b) < 0 {
			a, b = b, a
		} // so that a certain erasure stays exactly 1
		return new(big.Float).Add(a, times(b, new(big.Float).Sub(big.NewFloat(1), a)))
	}
	for _, esn0 := range [][]float64{uniform(1024, -10), uniform(1024, -3), uniform(1024, 8), uneven(256)} {
		var start []*big.Float
		for _, x := range esn0 {
			start = append(start, big.NewFloat(math.Exp(-x)).SetPrec(4096))
		}
		var logOdds []float64
		for _, z := range polarize(start, either, times) {
			var fraction big.Float
			exponent := new(big.Float).Quo(new(big.Float).Sub(big.NewFloat(1), z), z).MantExp(&fraction)
			f, _ := fraction.Float64()
			logOdds = append(logOdds, math.Log(f)+float64(exponent)*math.Ln2)
		}
		order := must(construct.Bhattacharyya(esn0)).Order
		for at, j := range order[1:] {
			if i := order[at]; logOdds[i]-logOdds[j] > 1e-11*(1+math.Abs(logOdds[i])) {
				t.Fatalf("%d ranks below %d, but has log-odds of %v against %v", i, j, logOdds[i], logOdds[j])
			}
		}
	}
}

// phi integrates the definition directly.
func phi(mean float64) (sum float64) {
	sigma := math.Sqrt(2 * mean)
	step := min(0.25, sigma/4)
	for l := -12 * sigma; l < mean+12*sigma; l += step {
		sum += 2 / (1 + math.Exp(l)) * math.Exp(-(l-mean)*(l-mean)/(4*mean))
	}
	return sum * step / math.Sqrt(4*math.Pi*mean)
}

func TestGAAgreesWithTheIntegral(t *testing.T) {
	near(t, []float64{phi(0.1), phi(1), phi(10), phi(100) * 1e12}, []float64{0.952315, 0.649887, 0.0384628, 2.40425}, 1e-5)
	means := []float64{0.01, 0.03, 0.4, 1, 2.7, 9.99, 10, 33, 150, 900}
	for _, a := range means {
		for _, b := range means {
			w := must(construct.GA([]float64{a / 4, b / 4}, "")).Weights
			want := phi(a) + phi(b) - phi(a)*phi(b)
			near(t, []float64{phi(w[0]) / want, (1 - phi(w[0])) / (1 - want), w[1] / (a + b)}, []float64{1, 1, 1}, 1e-6)
		}
	}
}

func TestUnevenChannelsPolarizeInNaturalOrder(t *testing.T) {
	esn0 := uneven(64)
	node := func(output int) func(a, b float64) float64 {
		return func(a, b float64) float64 { return must(construct.GA([]float64{a, b}, "")).Weights[output] / 4 }
	}
	got := must(construct.GA(esn0, "")).Weights
	for i, want := range polarize(esn0, node(0), node(1)) {
		if got[i] != 4*want && !(math.Abs(got[i]/(4*want)-1) < 1e-9) {
			t.Errorf("input %d has a mean of %v, want %v", i, got[i], 4*want)
		}
	}
}

// Underflow or saturation would show as ties, and ties would break the partial order or make the order natural.
func TestChannelDesignsStayRightAtTheExtremes(t *testing.T) {
	for name, rank := range byChannel {
		for _, length := range []int{8, 64, 1024, 1 << 20} {
			step := 2.5
			if length > 1024 {
				if step = 30; testing.Short() {
					continue
				}
			}
			for db := -10.0; db <= 20; db += step {
				r := must(rank(uniform(length, db)))
				must(0, positions.CheckOrder(r.Order))
				if slices.ContainsFunc(r.Weights, func(w float64) bool { return math.IsNaN(w) || math.IsInf(w, 0) }) {
					t.Errorf("%s at %v dB, length %d: a weight is not finite", name, db, length)
				}
				if name == "ga two-piece" {
					continue // the fit itself stops polarizing at small means
				}
				// Ties would rank N/2, with its single one, above N/2-1.
				if length >= 64 && slices.Index(r.Order, length/2) > slices.Index(r.Order, length/2-1) {
					t.Errorf("%s at %v dB, length %d: the order has collapsed", name, db, length)
				}
				for _, k := range []int{length / 64, length / 8, length / 2, length - length/64} {
					if broken := must(construct.Violations(length, r.Order[length-k:])); broken != nil {
						t.Errorf("%s at %v dB, (%d, %d) breaks the partial order at %v", name, db, length, k, broken[0])
					}
				}
			}
		}
	}
}

func TestTiesFavourTheLargerIndex(t *testing.T) {
	same(t, must(construct.ReedMuller(8)).Order, []int{0, 1, 2, 4, 3, 5, 6, 7})
	same(t, pw(8, 1).Order, []int{0, 1, 2, 4, 3, 5, 6, 7})
	same(t, must(construct.GA(make([]float64, 4), "")).Order, []int{0, 1, 2, 3})
}

func TestOptionsChangeTheWeights(t *testing.T) {
	ipw := must(construct.IPW(32, 0, 16, 0)).Weights
	near(t, []float64{ipw[7], ipw[24]}, []float64{4.583591, 4.152380}, 1e-6)
	// Four times N_max is as much as twice the rate.
	same(t, must(construct.IPW(32, 0, 8, 128)).Weights, ipw)
	epw := must(construct.EPW(4, 2, []float64{10, 3, 0, 100, 5, 1, 1000, 7})).Weights
	same(t, epw, []float64{0, 1 + 10 + 100, 2 + 30 + 7000, 3 + 40 + 600 + 8000})
	same(t, must(construct.Nested(4, []int{0, 4, 2, 1, 6, 5, 3, 7})).Order, []int{0, 2, 1, 3})
}

func TestPartialOrderIsTheClosureOfTheMinimalPairs(t *testing.T) {
	for stages, want := range map[int]int{3: 1, 4: 10, 5: 66, 6: 364, 7: 1821} {
		length := 1 << stages
		reaches := make([]big.Int, length)
		for i := range reaches {
			reaches[i].SetBit(&reaches[i], i, 1)
		}
		for _, p := range slices.Backward(must(construct.MinimalPairs(length))) {
			reaches[p[0]].Or(&reaches[p[0]], &reaches[p[1]])
		}
		unordered := 0
		for i := range length {
			for j := range length {
				same(t, construct.Precedes(i, j), reaches[i].Bit(j) == 1)
				if i < j && !construct.Precedes(i, j) {
					unordered++
				}
			}
		}
		same(t, unordered, want)
	}
}

func TestSetAnalysis(t *testing.T) {
	same(t, must(construct.Violations(8, []int{3, 5, 6, 7})), nil)
	same(t, must(construct.Violations(8, []int{2, 3, 6, 7})), []construct.Pair{{2, 4}, {3, 5}})
	for _, r := range []construct.Ranking{pw(256, 0), must(construct.HPW(256, 0)), must(construct.EPW(256, 0, nil))} {
		for k := range 256 {
			same(t, must(construct.Violations(256, r.Order[k:])), nil)
		}
	}
	weight, rows := construct.MinRowWeight([]int{7, 3, 13, 5})
	same(t, [2]int{weight, rows}, [2]int{4, 2})
	onlyA, onlyB := construct.Difference([]int{9, 1, 4, 1}, []int{4, 2})
	same(t, [][]int{onlyA, onlyB}, [][]int{{1, 9}, {2}})
}

func TestExtendLeavesThePapersPairsOpen(t *testing.T) {
	for length, want := range map[int][]construct.Pair{2: nil, 4: {{4, 3}}, 8: {{8, 3}, {6, 9}, {12, 7}}} {
		_, open, err := construct.Extend(pw(length, 0).Order, 0)
		same(t, must(open, err), want)
	}
}

func TestEachGapBetweenBreakpointsIsOneOrdersInterval(t *testing.T) {
	ends := slices.Concat([]float64{1}, must(construct.Breakpoints(128)), []float64{math.Inf(1)})
	for i, end := range ends[1:] {
		low, high, err := construct.BetaInterval(pw(128, (ends[i]+min(end, 3))/2).Order)
		near(t, []float64{must(low, err), 1 / high}, []float64{ends[i], 1 / end}, 1e-12)
	}
	if !testing.Short() {
		low, high, err := construct.BetaInterval(pw(1<<16, 0).Order)
		order := pw(1<<16, 0).Order
		for beta, inside := range map[float64]bool{must(low, err) - 1e-10: false, low + 1e-10: true, high - 1e-10: true, high + 1e-10: false} {
			same(t, slices.Equal(pw(1<<16, beta).Order, order), inside)
		}
	}
}

func TestBadArgumentsNameTheCause(t *testing.T) {
	errorOf := func(_ any, err error) error { return err }
	last := func(_, _ any, err error) error { return err }
	for cause, err := range map[string]error{
		"power of two":            errorOf(construct.PW(12, 0)),
		"not 2097152":             errorOf(construct.ReedMuller(1 << 21)),
		"beta must be":            errorOf(construct.HPW(8, math.NaN())),
		"8 values":                errorOf(construct.EPW(8, 0, []float64{1})),
		"c = 0.5":                 errorOf(construct.EPW(8, 0, []float64{1, 1, 0.5, 1, 1, 1, 1, 1})),
		"depends on k":            errorOf(construct.IPW(8, 0, 0, 0)),
		"n_max = 4":               errorOf(construct.IPW(8, 0, 4, 4)),
		"ends at mother length":   errorOf(construct.NR(2048)),
		"position 1 has an Es/N0": errorOf(construct.GA([]float64{1, math.NaN()}, "")),
		"unknown phi":             errorOf(construct.GA([]float64{1, 1}, "fast")),
		"position 2 is repeated":  errorOf(construct.Nested(4, []int{0, 2, 2, 3})),
		"position 8 is outside":   errorOf(construct.Violations(8, []int{8})),
		"length of 1024":          errorOf(construct.Breakpoints(2048)),
		"length of 65536":         errorOf(construct.MinimalPairs(1 << 17)),
		"ranks 2 below 1":         last(construct.BetaInterval([]int{0, 2, 1, 3})),
		"no beta above 1":         last(construct.BetaInterval(must(construct.NR(32)).Order)),
		"not 3":                   last(construct.Extend([]int{0, 1, 2}, 0)),
	} {
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error with %q", err, cause)
		}
	}
}
