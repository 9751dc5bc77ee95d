package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/pflag"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/nr"
)

// nrFlagNames fill an nr.Config.
var nrFlagNames = []string{"nr", "a", "e", "input-interleaver", "channel-interleaver"}

func (f *codeFlags) defineChannel(flags *pflag.FlagSet) {
	flags.Var(parsed(&f.nr.Channel, "name", parseName), "nr",
		"a channel of 5G NR: dci, uci, bch, psbch, sci1 or sci2; or chain, the bare chain, which needs --crc and takes --n-max 9 or 10")
	flags.VarP(whole(&f.nr.A, 1), "a", "a", "its payload bits")
	flags.VarP(whole(&f.nr.E, 1), "e", "e", "its coded bits")
	flags.BoolVar(&f.nr.InputInterleaver, "input-interleaver", false, "give a chain the downlink's interleaver, MATLAB's iil")
	flags.BoolVar(&f.nr.ChannelInterleaver, "channel-interleaver", false, "give a chain the uplink's interleaver, MATLAB's ibil")
}

// channelCode builds the code that --nr names.
func (f *codeFlags) channelCode() (*codec.Code, error) {
	config, foreign := f.nr, f.configNames
	if config.Channel == "chain" {
		config.CRC, config.NMax = f.config.CRC, f.config.NMax
		foreign = slices.DeleteFunc(slices.Clone(foreign), func(name string) bool { return name == "crc" || name == "n-max" })
	}
	needsSize := slices.Contains([]string{"dci", "uci", "sci1", "sci2", "chain"}, config.Channel)
	switch general := f.firstGiven(foreign...); {
	case general != "":
		return nil, fmt.Errorf("%s cannot go with --nr: a 5G code follows from -a, its payload bits, and -e, its coded bits", general)
	case needsSize && (config.A == 0 || config.E == 0):
		return nil, fmt.Errorf("--nr %s needs -a, its payload bits, and -e, its coded bits", config.Channel)
	case config.Channel != "chain" && (config.InputInterleaver || config.ChannelInterleaver):
		return nil, errors.New("the interleavers are a choice only with --nr chain")
	}
	code, err := nr.New(config)
	return code, f.inFlagNames(err)
}

// appendSCI1CRC adds to a line of JSON the CRC of a first-stage SCI, which seeds the scrambling of the second.
func appendSCI1CRC(line []byte, code *codec.Code, payload []byte) []byte {
	if config, _ := nr.ConfigOf(code); config.Channel != "sci1" {
		return line
	}
	crc, _ := nr.SCI1CRC(payload) // it is a payload of that code
	return fmt.Appendf(line, `,"crc":%d`, crc)
}
