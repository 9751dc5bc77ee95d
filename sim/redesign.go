package sim

import (
	"errors"
	"fmt"
	"math"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/strictmath"
)

func (e *Experiment) checkRedesign() error {
	if config, _ := e.Code.Config(); e.Redesign && config.Construction != "ga" && config.Construction != "bhattacharyya" {
		return errors.New("redesign needs the construction ga or bhattacharyya: the others ignore the channel, as do given positions and files")
	}
	return nil
}

// design returns the Config from which the code is redesigned, or nil.
func (e *Experiment) design() *codec.Config {
	if config, ok := e.Code.Config(); ok && e.Redesign {
		return &config
	}
	return nil
}

// codeAt returns the code that the experiment uses at a value of its axis.
func (e *Experiment) codeAt(value float64) (*codec.Code, error) {
	config := e.design()
	if config == nil {
		return e.Code, nil
	}
	config.MotherLength = e.Code.MotherLength()
	config.DesignEbN0, config.DesignEsN0, config.DesignErasure = nil, nil, nil

	// Another channel is designed for as the Gaussian one with its Bhattacharyya parameter.
	var z float64
	switch e.Channel {
	case "awgn":
		ebn0, _ := e.snr(value)
		config.DesignEbN0 = &ebn0
	case "rayleigh":
		z = 1 / (1 + float64(e.meanLLR(value)/4))
	case "bec":
		z = value
	case "bsc":
		z = 2 * math.Sqrt(value*(1-value))
	}
	if config.DesignEbN0 == nil {
		config.DesignEsN0 = codec.Profile{decibels(-strictmath.Log(min(max(z, 1e-300), 1-1e-12)))}
	}
	code, err := codec.New(*config)
	if err != nil {
		return nil, fmt.Errorf("redesigning for %s %v: %w", e.Axis(), value, err)
	}
	return code, nil
}
