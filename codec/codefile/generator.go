package codefile

import (
	"errors"
	"reflect"
	"slices"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/gf2"
	"github.com/polarfec/polarfec/internal/plan"
)

// generatorOf returns the rows by which a code maps its messages, or nil if it places them as any polar code does.
func generatorOf(code *codec.Code) (rows []string) {
	for _, inputs := range (*plan.Code)(code).Layout().Basis {
		word := gf2.Vector(slices.Clone(inputs))
		plan.Transform(word)
		row := word.Unpack(code.MotherLength())
		for i := range row {
			row[i] += '0'
		}
		rows = append(rows, string(row))
	}
	return rows
}

// fromGenerator builds the code of some rows. They imply its positions, which must be those that were stored.
func fromGenerator(text []string, stored codec.Config) (*codec.Code, error) {
	rows := make([][]byte, len(text))
	for i, row := range text {
		rows[i] = []byte(row)
		for j := range rows[i] {
			rows[i][j] -= '0'
		}
	}
	config := stored
	config.K, config.InfoPositions, config.DynamicFrozen = 0, nil, nil
	code, err := codec.FromGenerator(rows, config)
	if err != nil {
		return nil, err
	}
	built, _ := code.Explicit()
	if !slices.Equal(built.InfoPositions, stored.InfoPositions) || !reflect.DeepEqual(built.DynamicFrozen, stored.DynamicFrozen) {
		return nil, errors.New("its generator does not have its info_positions and dynamic_frozen")
	}
	return code, nil
}
