// Polarfec builds polar codes, encodes and decodes files with them, and measures
// their error rates and speed. See docs/command-line.md, or polarfec --help.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/files/textual"
)

// Exit statuses. As with diff and grep, 1 is an answer and 2 is trouble.
const (
	statusOK          = 0
	statusNegative    = 1 // a frame failed its CRC, or a check found a fault
	statusError       = 2
	statusInterrupted = 130
)

// An exitError ends the program with a status other than statusError. Its error
// may be nil if the output has said it all.
type exitError struct {
	status int
	error
}

func main() { os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }

// run is the whole program. It returns the exit status.
func run(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := newRootCommand()
	root.SetArgs(append([]string{}, args...)) // cobra takes nil to mean os.Args
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	err := root.Execute()
	if err == nil {
		return statusOK
	}
	exit, ok := errors.AsType[exitError](err)
	if !ok {
		exit = exitError{statusError, err}
	}
	if exit.error != nil {
		fmt.Fprintln(stderr, "polarfec:", textual.Printable(err.Error()))
	}
	return exit.status
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "polarfec",
		Short: "Build polar codes, encode and decode with them, and measure them",
		Long: `Build polar codes, encode and decode with them, and measure them.

k counts message bits, without the CRC, and n counts transmitted bits. Positions
are in natural order, from 0. An LLR is ln(P(0)/P(1)): positive means 0.

The exit status is 0 on success, 1 if a frame or a check failed, and 2 on an error.`,
		Example: `  polarfec simulate -n 1024 -k 488 --crc crc24c -L 8 --ebn0 1,1.5,2
  polarfec construct -n 200 -k 100 --crc crc11 --construction ga -o code.json
  polarfec encode --code code.json messages.txt -o codewords.txt
  polarfec decode --code code.json -L 8 capture.f32 -o messages.txt`,
		Version:       codec.Version,
		SilenceErrors: true,
		SilenceUsage:  true,

		PersistentPreRunE: checkOverwrites,
	}
	root.AddCommand(newConstructCommand(), newEncodeCommand(), newDecodeCommand(),
		newSimulateCommand(), newDesignCommand(), newPlotCommand(), newBoundsCommand(), newBenchCommand(), newInfoCommand())
	setUpHelp(root)
	return root
}
