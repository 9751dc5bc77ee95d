package construct_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/construct"
	"github.com/polarfec/polarfec/codec/ratematch"
	"github.com/polarfec/polarfec/internal/positions"
)

type paperEntry struct {
	ID                string
	Reproduced        bool
	Printed, Computed json.RawMessage
	Method            string
	N, K              int
	Breakpoints       int `json:"breakpoint_count"`
}

type paperTables struct {
	Entries   []paperEntry
	Reference map[string]json.RawMessage
}

func readTables() paperTables {
	return as[paperTables](must(os.ReadFile("testdata/paper-tables.json")))
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func as[T any](text []byte) (value T) {
	must(0, json.Unmarshal(text, &value))
	return value
}

func same[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func near(t *testing.T, got, want []float64, tolerance float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance }) {
		t.Errorf("got %v, want %v within %v", got, want, tolerance)
	}
}

func uniform(length int, db float64) []float64 {
	return slices.Repeat([]float64{math.Pow(10, db/10)}, length)
}

func pw(length int, beta float64) construct.Ranking { return must(construct.PW(length, beta)) }

func frozen(r construct.Ranking, k int) []int {
	return slices.Sorted(slices.Values(r.Order[:len(r.Order)-k]))
}

// Every entry that reproduces is held to what the paper prints. The slips that
// have a computed value are held to that.
func TestPaperTables(t *testing.T) {
	for _, e := range readTables().Entries {
		t.Run(e.ID, func(t *testing.T) {
			want := e.Computed
			if e.Reproduced {
				want = e.Printed
			}
			check := map[string]func(*testing.T, paperEntry, []byte) bool{
				"family": checkFamily, "beta": checkBeta, "ipw": checkIPW, "disparity": checkDisparity,
			}[strings.Split(e.ID, ".")[0]]
			if !check(t, e, want) && e.Reproduced {
				t.Error("this entry has no check")
			}
		})
	}
}

func checkFamily(t *testing.T, e paperEntry, want []byte) bool {
	hpw := must(construct.HPW(64, 0))
	switch strings.TrimPrefix(e.ID, "family.") {
	case "pw_w32_w3":
		near(t, []float64{pw(64, 0).Weights[32], pw(64, 0).Weights[3]}, as[[]float64](want), 5e-4)
	case "hpw_w32_w3":
		near(t, []float64{hpw.Weights[32], hpw.Weights[3]}, as[[]float64](want), 1e-6)
	case "pw_frozen_64_57":
		same(t, frozen(pw(64, 0), 57), as[[]int](want))
	case "ga_frozen_64_57":
		same(t, frozen(must(construct.GA(uniform(64, 5), "")), 57), as[[]int](want))
	case "hpw_ranks_32_below_3":
		same(t, slices.Index(hpw.Order, 32) < slices.Index(hpw.Order, 3), as[bool](want))
	case "example_8_4":
		same(t, must(codec.New(codec.Config{N: 8, K: 4})).InfoPositions(), as[[]int](want))
	case "epw_constants":
		w := must(construct.EPW(1024, 0, nil)).Weights
		near(t, []float64{w[3], w[32], w[128], w[256], w[384], w[1023]},
			[]float64{2.628747, 2.587347, 3.567676, 4.201481, 7.768307, 26.542892}, 1e-6)
	default:
		return false
	}
	return true
}

func checkBeta(t *testing.T, e paperEntry, want []byte) bool {
	name := strings.TrimPrefix(e.ID, "beta.")
	var n, i, j int
	is := func(format string, values ...any) bool {
		_, err := fmt.Sscanf(name, format, values...)
		return err == nil
	}
	switch {
	case name == "example1.weights":
		near(t, pw(16, 0).Weights, as[[]float64](want), 5e-4)
	case name == "example1.order":
		same(t, pw(16, 0).Order, as[[]int](want))
	case name == "ga_order_16":
		for db := -14.5; db <= 20; db += 0.5 {
			same(t, must(construct.GA(uniform(16, db), "")).Order, as[[]int](want))
		}
	case is("upo%d", &n):
		pairs := as[[]construct.Pair](want)
		slices.SortFunc(pairs, func(a, b construct.Pair) int { return slices.Compare(a[:], b[:]) })
		same(t, must(construct.MinimalPairs(1<<n)), pairs)
	case name == "upo_ordered_examples", name == "upo_unordered_examples":
		for _, p := range as[[]construct.Pair](want) {
			same(t, [2]bool{construct.Precedes(p[0], p[1]), construct.Precedes(p[1], p[0])}, [2]bool{name == "upo_ordered_examples", false})
		}
	case is("breakpoints%d", &n):
		near(t, must(construct.Breakpoints(1<<n)), as[[]float64](want), 5e-4)
	case name == "order8.below_golden_ratio":
		same(t, pw(8, 1.618).Order, as[[]int](want))
	case name == "order8.above_golden_ratio":
		same(t, pw(8, 1.619).Order, as[[]int](want))
	case is("n32.%d_below_%d", &i, &j):
		rule := as[struct {
			Side      string `json:"beta_is"`
			Threshold float64
		}](want)
		under, over := pw(32, rule.Threshold-5e-4).Weights, pw(32, rule.Threshold+5e-4).Weights
		same(t, [2]bool{under[i] < under[j], over[i] < over[j]}, [2]bool{rule.Side == "<", rule.Side == ">"})
	case is("table2.interval.N%d", &n):
		low, high, err := construct.BetaInterval(pw(n, 0).Order)
		near(t, []float64{must(low, err), high}, as[[]float64](want), 5e-4)
		near(t, []float64{low, high}, as[[]float64](e.Computed), 1e-12)
		points := must(construct.Breakpoints(n))
		same(t, len(points), e.Breakpoints)
		at, _ := slices.BinarySearch(points, math.Pow(2, 0.25))
		near(t, points[at-1:at+1], []float64{low, high}, 1e-12)
	case is("table2.new_pairs.N%d", &n):
		order, open, err := construct.Extend(pw(n/2, 0).Order, 0)
		same(t, must(order, err), pw(n, 0).Order)
		same(t, len(open), as[int](want))
	default:
		return false
	}
	return true
}

func checkIPW(t *testing.T, e paperEntry, want []byte) bool {
	if e.ID == "ipw.premises_1_to_3" {
		checkRowWeights(t)
		return true
	}
	if e.Method == "" {
		return false
	}
	rank := func(method string) construct.Ranking {
		return must(codec.Rank(codec.Config{N: e.N, K: e.K, Construction: strings.ToLower(strings.TrimPrefix(method, "5G "))}))
	}
	lists := as[map[string][]int](want)
	got := map[string][]int{}
	if count := len(lists["last_frozen"]); count > 0 {
		order := rank(e.Method).Order
		got["last_frozen"], got["first_information"] = order[e.N-e.K-count:e.N-e.K], order[e.N-e.K:][:len(lists["first_information"])]
	} else {
		got["frozen_only_in_method"], got["frozen_only_in_nr"] = construct.Difference(frozen(rank(e.Method), e.K), frozen(rank("nr"), e.K))
		slices.Sort(lists["frozen_only_in_method"])
		slices.Sort(lists["frozen_only_in_nr"])
	}
	for name, list := range lists {
		if !slices.EqualFunc(got[name], list, func(ours, printed int) bool { return ours+1 == printed }) {
			t.Errorf("%s: got %v from 0, want %v from 1", name, got[name], list)
		}
	}
	return true
}

// checkRowWeights takes the matrix from the encoder. Row i weighs 2^wt(i), and column j as much as row N-1-j.
func checkRowWeights(t *testing.T) {
	const n = 64
	encoder := must(must(codec.New(codec.Config{N: n, K: n})).NewEncoder(codec.EncoderOptions{}))
	identity, matrix := make([]byte, n*n), make([]byte, n*n)
	for i := range n {
		identity[i*n+i] = 1
	}
	must(0, encoder.Encode(matrix, identity))
	rows, columns := make([]float64, n), make([]float64, n)
	for at, bit := range matrix {
		rows[at/n] += float64(bit)
		columns[n-1-at%n] += float64(bit)
	}
	same(t, rows, must(construct.ReedMuller(n)).Weights)
	same(t, columns, rows)
}

// punctured returns a code of Cui et al.: designed at 3 dB, then punctured with its information set kept.
func punctured(length, k, count int, scheme string, seed uint64, draws ...ratematch.Draw) *codec.Code {
	return must(codec.New(codec.Config{
		N: length - count, K: k, MotherLength: length, Construction: "ga", DesignEbN0: new(3.0), InfoSet: "keep",
		RateMatching: scheme, PunctureDraws: draws, PunctureSeed: seed, AllowCatastrophic: true,
	}))
}

// within takes ranges as the paper prints them: from 1, both ends included, bit-reversed.
func within(count int, ends ...int) ratematch.Draw {
	draw := ratematch.Draw{Count: count, BitReversed: true}
	for pair := range slices.Chunk(ends, 2) {
		draw.Ranges = append(draw.Ranges, []int{pair[0] - 1, pair[1]})
	}
	return draw
}

func meanEstimate(length, k int, draws ...ratematch.Draw) (mean float64) {
	const patterns = 40
	count := 0
	for _, draw := range draws {
		count += draw.Count
	}
	for seed := range uint64(patterns) {
		mean += must(punctured(length, k, count, "puncture-random", seed, draws...).EstimateFER(3)) / patterns
	}
	return mean
}

func checkDisparity(t *testing.T, e paperEntry, _ []byte) bool {
	// best checks the first range against the others, and against the model's mean estimate.
	best := func(count int, estimate float64, ranges ...[2]int) {
		first := meanEstimate(256, 93, within(count, ranges[0][:]...))
		near(t, []float64{first}, []float64{estimate}, 0.15*estimate)
		for _, r := range ranges[1:] {
			if other := meanEstimate(256, 93, within(count, r[:]...)); other <= first {
				t.Errorf("%d of %v gives %v, no worse than %v", count, r, other, first)
			}
		}
	}
	quarters, halves := [][2]int{{97, 160}, {1, 64}, {65, 128}, {129, 192}, {193, 256}}, [][2]int{{65, 192}, {1, 128}, {129, 256}}
	switch strings.TrimPrefix(e.ID, "disparity.") {
	case "fig1":
		best(30, 0.0661, quarters...)
	case "fig2":
		best(20, 0.0198, quarters...)
	case "fig3":
		best(30, 0.0242, halves...)
		best(60, 0.2556, halves...)
	case "fig4":
		best(20, 0.0131, halves[0], quarters[0])
		best(30, 0.0242, halves[0], quarters[0])
	case "fig6.reliability_order":
		proposed := meanEstimate(512, 192, within(48, 1, 128, 385, 512), within(80, 129, 384))
		ordered := must(punctured(512, 192, 128, "puncture-least-reliable", 0).EstimateFER(3))
		near(t, []float64{ordered}, []float64{0.0565}, 1e-4)
		near(t, []float64{proposed}, []float64{ordered}, 0.25*ordered)
	case "fig6.qup_rqup":
		for _, scheme := range []string{"puncture-first", "puncture-last"} {
			code := punctured(512, 192, 128, scheme, 0)
			near(t, []float64{must(code.EstimateFER(3))}, []float64{0.8771}, 1e-4)
			lost, _ := construct.Difference(must(ratematch.Useless(512, code.Punctured())), code.FrozenPositions())
			same(t, len(lost) > 0, true)
		}
	default:
		return false
	}
	return true
}

func TestReferenceValues(t *testing.T) {
	ones := slices.Repeat([]float64{1}, 8)
	orders := map[string]construct.Ranking{
		"nr_sequence_1024":   must(construct.NR(1024)),
		"pw_order_1024":      pw(1024, 0),
		"hpw_order_1024":     must(construct.HPW(1024, 0)),
		"epw_order_1024":     must(construct.EPW(1024, 0, nil)),
		"ipw_order_1024_512": must(construct.IPW(1024, 0, 512, 0)),
		"ipw_order_1024_256": must(construct.IPW(1024, 0, 256, 0)),
	}
	for name, want := range readTables().Reference {
		t.Run(name, func(t *testing.T) {
			switch name {
			case "breakpoints5":
				near(t, must(construct.Breakpoints(32)), as[[]float64](want), 1e-12)
			case "upo_cover_counts":
				for stages, count := range as[map[int]int](want) {
					same(t, len(must(construct.MinimalPairs(1<<stages))), count)
				}
			case "ga_means_n8_input4_exact_phi":
				near(t, must(construct.GA(ones, "exact")).Weights, as[[]float64](want), 6e-4)
			case "ga_means_n8_input4_two_piece_phi":
				near(t, must(construct.GA(ones, "two-piece")).Weights, as[[]float64](want), 6e-4)
			default:
				same(t, orders[name].Order, as[[]int](want))
				must(0, positions.CheckOrder(orders[name].Order))
			}
		})
	}
}
