package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/polarfec/polarfec/codec"
)

// addDecoderFlags adds the flags that describe a decoder.
func addDecoderFlags(cmd *cobra.Command) *codec.DecoderOptions {
	o := &codec.DecoderOptions{ListSize: 1}
	addGroup(cmd, "Decoder", func(flags *pflag.FlagSet) {
		flags.VarP(whole(&o.ListSize, 1), "list-size", "L", "paths in the list, up to 1024; 1 is successive cancellation")
		flags.BoolVar(&o.Adaptive, "adaptive", false, "try successive cancellation first, and longer lists only while the CRC fails")
		flags.Var(parsed(&o.Arithmetic, "name", parseName), "arithmetic",
			"fixed (the default), float or exact (which needs true LLRs)")
		flags.Var(whole(&o.CRCPaths, 0), "crc-paths", "try the CRC on only that many of the best paths (default 8 for 5G, otherwise all)")
		kernelVar(flags, &o.Kernel)
	})
	return o
}

func kernelVar(flags *pflag.FlagSet, kernel *string) {
	flags.Var(parsed(kernel, "name", parseName), "kernel",
		"one of this CPU's kernels: "+strings.Join(codec.Kernels(), ", ")+" (default $POLARFEC_KERNEL, or the first)")
}
