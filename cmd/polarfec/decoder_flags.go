package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/internal/option"
)

// addDecoderFlags adds the flags that describe a decoder.
func addDecoderFlags(cmd *cobra.Command) *codec.DecoderOptions {
	o := &codec.DecoderOptions{}
	addGroup(cmd, "Decoder", func(flags *pflag.FlagSet) {
		flags.VarP(whole(&o.ListSize, 1), "list-size", "L", "paths in the list, up to 1024; 1 is successive cancellation (default 1, or that of a designed code)")
		flags.BoolVar(&o.Adaptive, "adaptive", false, "try successive cancellation first, and longer lists only while the CRC fails")
		flags.Var(parsed(&o.Arithmetic, "name", parseName), "arithmetic",
			"fixed (the default), float or exact (which needs true LLRs)")
		flags.Var(whole(&o.CRCPaths, 0), "crc-paths", "try the CRC on only that many of the best paths (default 8 for 5G, otherwise all)")
		flags.Var(parsed(&o.Algorithm, "name", parseName), "algorithm", "list (the default, which includes SC), or the baselines scan and bp")
		flags.Var(whole(&o.Iterations, 1), "iterations", "of scan (default 1) or bp (default 20)")
		flags.BoolVar(&o.AllIterations, "all-iterations", false, "keep bp from stopping as soon as its decisions form a codeword")
		kernelVar(flags, &o.Kernel)
	})
	return o
}

// inDecoderFlags spells the options that an error names as their flags.
func inDecoderFlags(err error) error {
	err, _ = option.Respell(err, func(name option.Name) string { return dashed(strings.ReplaceAll(string(name), "_", "-")) })
	return err
}

func kernelVar(flags *pflag.FlagSet, kernel *string) {
	flags.Var(parsed(kernel, "name", parseName), "kernel",
		"one of this CPU's kernels: "+strings.Join(codec.Kernels(), ", ")+" (default $POLARFEC_KERNEL, or the first)")
}
