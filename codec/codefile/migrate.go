package codefile

import (
	"strconv"
	"strings"

	"github.com/polarfec/polarfec/codec/crc"
)

// anyVersion has the fields of every version.
type anyVersion struct {
	file
	AllowCatastrophic bool `json:"allow_catastrophic"` // every stored code is now allowed
}

// migrate returns the file in today's version. Nothing else knows of the others.
func (old anyVersion) migrate() file {
	f := old.file
	if f.Version == version {
		return f
	}
	// Versions 1 and 2 took every polynomial at its word, and a chain with no CRC named none.
	digits, isHex := strings.CutPrefix(strings.ToLower(f.CRC), "0x")
	if polynomial, err := strconv.ParseUint(digits, 16, 64); isHex && err == nil && polynomial > 1 {
		f.CRC = crc.CRC(polynomial).String()
	}
	if f.Channel == "chain" && f.CRC == "" {
		f.CRC = "none"
	}
	return f
}
