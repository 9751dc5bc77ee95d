package codec

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/polarfec/polarfec/internal/distance"
	"github.com/polarfec/polarfec/internal/gf2"
	"github.com/polarfec/polarfec/internal/option"
	"github.com/polarfec/polarfec/internal/plan"
	"github.com/polarfec/polarfec/internal/positions"
)

// FromGenerator builds the code that the rows span. A row has a 0 or 1 for each position of the
// mother code. If the rows are independent, a message m, with its CRC if there is one, becomes m·G.
//
// The Config may be empty. It can add a CRC, the systematic form and rate matching, and a K below
// the dimension keeps the most reliable inputs. Dependent rows, a subcode and the systematic
// form leave no m·G to keep, so their messages are placed as in any polar code.
func FromGenerator(rows [][]byte, config Config) (*Code, error) {
	length, err := checkMatrix("generator", rows)
	if err != nil {
		return nil, err
	}
	words := gf2.NewBasis(length, gf2.First)
	inputs := make([][]uint64, len(rows))
	for i, row := range rows {
		inputs[i] = gf2.Pack(row)
		plan.Transform(inputs[i])
		words.Include(slices.Clone(inputs[i]))
	}
	if err := checkConstraints(length-words.Rank(), length); err != nil {
		return nil, err
	}
	code, err := fromChecks(words.Dual(), length, config)
	if err != nil || config.Systematic || len(code.InfoPositions()) != len(rows) {
		return code, err
	}
	// As many information positions as rows: so those are independent, and the code is all of their span.
	if isOwnBasis(inputs, code) {
		return code, nil
	}
	explicit, _ := code.Explicit()
	explicit.Label, explicit.basis = config.Label, inputs
	return New(explicit)
}

// isOwnBasis reports whether each bit already has its row, as it stands at an information position.
func isOwnBasis(inputs [][]uint64, code *Code) bool {
	placed := code.InfoPositions()
	for bit, row := range inputs {
		for other, position := range placed {
			if gf2.Vector(row).Has(position) != (other == bit) {
				return false
			}
		}
	}
	return true
}

// FromParityChecks builds the code whose words have even parity on each row. Its
// messages are placed as in any polar code, and the Config is as for [FromGenerator].
func FromParityChecks(rows [][]byte, config Config) (*Code, error) {
	length, err := checkMatrix("parity-check", rows)
	if err != nil {
		return nil, err
	}
	checks := make([]gf2.Vector, len(rows))
	for i, row := range rows {
		checks[i] = checkOnInputs(row)
	}
	return fromChecks(checks, length, config)
}

// maxRows is far above any rank that the limit on entries allows.
const maxRows = 1 << 16

func checkMatrix(kind string, rows [][]byte) (length int, err error) {
	if len(rows) == 0 {
		return 0, fmt.Errorf("the %s matrix has no rows", kind)
	}
	length = len(rows[0])
	if err := positions.CheckLength("the number of columns", length); err != nil {
		return 0, option.Errorf("%s matrix: %w", kind, err)
	}
	if len(rows) > maxRows {
		return 0, fmt.Errorf("the %s matrix has %d rows, and the limit is %d", kind, len(rows), maxRows)
	}
	if len(rows) > plan.MaxMatrixBits/length {
		return 0, fmt.Errorf("the %s matrix has %d rows of %d, and the limit is %d entries", kind, len(rows), length, plan.MaxMatrixBits)
	}
	for i, row := range rows {
		if len(row) != length {
			return 0, fmt.Errorf("row %d of the %s matrix has %d entries, but row 0 has %d", i, kind, len(row), length)
		}
		for j, entry := range row {
			if entry > 1 {
				return 0, fmt.Errorf("the %s matrix must hold only 0 and 1, but has %d in row %d, column %d", kind, entry, i, j)
			}
		}
	}
	return length, nil
}

func fromChecks(checks []gf2.Vector, length int, config Config) (*Code, error) {
	if config.hasPositions() || config.DynamicFrozen != nil || config.Convolution != "" || config.Construction == "ebch" {
		return nil, errors.New("a matrix fixes the frozen bits, so it cannot go with positions, dynamic frozen bits, a convolution or ebch")
	}
	if config.MotherLength != 0 && config.MotherLength != length {
		return nil, option.Errorf("%s = %d, but the matrix has %d columns", option.Name("mother_length"), config.MotherLength, length)
	}
	if config.MotherLength = length; config.N == 0 {
		config.N = length - len(config.Punctured) - len(config.Shortened)
	}
	b, err := newBuilder(watcher{ctx: context.Background()}, config)
	if err != nil {
		return nil, err
	}
	b.parent = b.shortenedParent()
	for _, check := range checks {
		b.parent.Include(check)
	}
	if b.K == 0 {
		b.K = length - b.parent.Rank() - b.crc.Width()
		if b.K < 1 {
			return nil, fmt.Errorf("the matrix leaves %d information positions, which is no room for a message beside %d CRC bits", b.dimension(), b.crc.Width())
		}
		b.InfoSet = "keep" // so that puncturing is refused, or accepted, for what it does to this very code
	}
	code, err := b.compile()
	if err != nil {
		return nil, err
	}
	explicit, _ := code.Explicit() // the Config alone would give another code
	explicit.Label = config.Label
	return New(explicit)
}

// GeneratorMatrix returns k rows of n bits, as they are sent. A message's codeword is the
// sum of the rows at its ones, plus the codeword of the message of zeros. That one is all
// zeros too, unless there are frozen ones or the CRC has a start value, a final XOR or an RNTI.
func (c *Code) GeneratorMatrix() (rows [][]byte, err error) {
	if err := c.checkMatrixSize("generator", c.K()); err != nil {
		return nil, err
	}
	err = distance.Generator((*plan.Code)(c), func(row []byte) error {
		rows = append(rows, row)
		return nil
	})
	return rows, err
}

// ParityCheckMatrix returns independent rows of n bits, on which the rows of
// [Code.GeneratorMatrix] have even parity. There are n - k of them, or more if
// puncturing gives two messages the same codeword.
func (c *Code) ParityCheckMatrix() ([][]byte, error) {
	if err := c.checkMatrixSize("parity-check", c.N()); err != nil {
		return nil, err
	}
	words := gf2.NewBasis(c.N(), gf2.First)
	err := distance.Generator((*plan.Code)(c), func(row []byte) error {
		words.Include(gf2.Pack(row))
		return nil
	})
	if err != nil {
		return nil, err
	}
	rows := [][]byte{}
	for _, check := range words.Dual() {
		rows = append(rows, check.Unpack(c.N()))
	}
	return rows, nil
}

func (c *Code) checkMatrixSize(kind string, rows int) error {
	if length := max(c.N(), c.MotherLength()); rows > distance.MaxMatrixBits/length {
		return fmt.Errorf("the %s matrix takes %d times %d entries to work out, and the limit is %d", kind, rows, length, distance.MaxMatrixBits)
	}
	return nil
}
