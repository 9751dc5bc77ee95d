package main

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/codefile"
	"github.com/polarfec/polarfec/codec/ratematch"
	"github.com/polarfec/polarfec/internal/option"
	"github.com/polarfec/polarfec/internal/option/optiontest"
	"github.com/polarfec/polarfec/sim"
)

// flagsFor returns the flags that a user would type for the struct that options points to.
func flagsFor(options any) (flags string) {
	for name, field := range option.Fields(options) {
		flag := " " + dashed(strings.ReplaceAll(string(name), "_", "-")) + "="
		if draws, ok := field.Interface().([]ratematch.Draw); ok {
			for _, draw := range draws {
				flags += flag + drawText(draw)
			}
		} else if constraints, ok := field.Interface().([]codec.Constraint); ok {
			for _, c := range constraints {
				flags += fmt.Sprint(flag, c.Position, "=", strings.ReplaceAll(join(c.Sources), " ", "+"))
			}
		} else if !field.IsZero() {
			flags += flag + strings.NewReplacer("[", "", "]", "", " ", ",").Replace(fmt.Sprint(reflect.Indirect(field)))
		}
	}
	return flags
}

func drawText(draw ratematch.Draw) string {
	text := fmt.Sprintf("count=%d", draw.Count)
	for _, span := range draw.Ranges {
		text += fmt.Sprintf(",%d:%d", span[0], span[1])
	}
	if draw.BitReversed {
		text += ",bit-reversed"
	}
	return text
}

func TestEachCodeOptionHasAFlag(t *testing.T) {
	t.Chdir(t.TempDir())
	optiontest.Codes(t, func(t *testing.T, _ option.Name, config codec.Config) {
		code, err := codec.New(config)
		optiontest.Check(t, err)
		want, err := codefile.Marshal(code)
		optiontest.Check(t, err)
		output(t, "", "construct -o code.json"+flagsFor(&config))
		if got := readFile(t, "code.json"); got != string(want) {
			t.Errorf("got %s, want %s", got, want)
		}
	})
}

func TestEachDecoderOptionHasAFlag(t *testing.T) {
	config, llrs := optiontest.Traffic()
	code, err := codec.New(config)
	optiontest.Check(t, err)
	var input []byte
	for _, llr := range llrs {
		input = append(input, byte(llr))
	}
	optiontest.Decoders(t, func(t *testing.T, name option.Name, options codec.DecoderOptions) {
		decoder, err := code.NewDecoder(options)
		optiontest.Check(t, err)
		format, size := "bytes", config.K
		if options.Packed { // which is a format of the output
			format, size, options.Packed = "packed", (config.K+7)/8, false
		}
		want := make([]byte, len(llrs)/config.N*size)
		optiontest.Check(t, codec.Decode(decoder, want, nil, llrs))
		flags := flagsFor(&config) + flagsFor(&options)
		if got := polarfec(t, string(input), "decode -q --input-format int8 --output-format "+format+flags); got.stdout != string(want) {
			t.Errorf("%s gave other messages: %s", flags, got.stderr)
		}
		if optiontest.IsForSimulation(name) {
			got := simulated(t, "--ebn0 1 --max-frames 1"+flags)[0].Experiment.Decoder
			if !option.Field(&got, name).Equal(option.Field(&options, name)) {
				t.Errorf("%s simulated %+v", flags, got)
			}
		}
	})
}

func TestEachOptionOfAnExperimentHasAFlag(t *testing.T) {
	config, _ := optiontest.Traffic()
	optiontest.Experiments(t, func(t *testing.T, name option.Name, e sim.Experiment) {
		got := simulated(t, flagsFor(&config)+flagsFor(&e))[0].Experiment
		if !reflect.DeepEqual(option.Field(&got, name).Interface(), option.Field(&e, name).Interface()) {
			t.Errorf("got %+v", got)
		}
	})
}
