package sim

import "github.com/polarfec/polarfec/internal/runner"

// Advice says so if the experiment's decoder is adaptive with too short a CRC, and otherwise returns "".
func (e *Experiment) Advice() string {
	if e.Decoder.Adaptive && e.Code != nil {
		return runner.AdaptiveAdvice(e.Code.CRCWidth())
	}
	return ""
}
