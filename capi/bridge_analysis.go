//go:build cgo && bridge

package main

import (
	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/construct"
)

// A codeAt is the arguments of a question about a code at an Eb/N0.
type codeAt struct {
	Code savedCode
	EbN0 float64
}

var analysisOperations = map[string]operation{
	"reliability_order": taking(func(config codec.Config) ([]int, error) {
		ranking, err := codec.Rank(config)
		return ranking.Order, err
	}),
	"reliability_weights": taking(func(config codec.Config) (floats, error) {
		ranking, err := codec.Rank(config)
		return ranking.Weights, err
	}),
	"error_probabilities": taking(func(a codeAt) (floats, error) { return a.Code.ErrorProbabilities(a.EbN0) }),
	"estimate_fer":        taking(func(a codeAt) (float64, error) { return a.Code.EstimateFER(a.EbN0) }),

	"precedes": taking(func(a struct{ I, J int }) (bool, error) { return construct.Precedes(a.I, a.J), nil }),
	"minimal_pairs": taking(func(a struct{ Length int }) ([]construct.Pair, error) {
		return construct.MinimalPairs(a.Length)
	}),
	"violations": taking(func(a struct {
		Length int
		Info   []int
	}) ([]construct.Pair, error) {
		return construct.Violations(a.Length, a.Info)
	}),
	"extend": taking(func(a struct {
		Order []int
		Beta  float64
	}) ([]any, error) {
		doubled, open, err := construct.Extend(a.Order, a.Beta)
		return []any{doubled, open}, err
	}),
	"breakpoints": taking(func(a struct{ Length int }) (floats, error) { return construct.Breakpoints(a.Length) }),
	"beta_interval": taking(func(a struct{ Order []int }) (floats, error) {
		low, high, err := construct.BetaInterval(a.Order)
		return floats{low, high}, err
	}),
	"difference": taking(func(a struct{ A, B []int }) ([][]int, error) {
		onlyA, onlyB := construct.Difference(a.A, a.B)
		return [][]int{onlyA, onlyB}, nil
	}),
	"min_row_weight": taking(func(a struct{ Info []int }) ([]int, error) {
		weight, rows := construct.MinRowWeight(a.Info)
		return []int{weight, rows}, nil
	}),
}
