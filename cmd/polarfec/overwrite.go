package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// A fileUse is a file that a command will read or write.
type fileUse struct {
	role string      // as the user knows it, such as "--code"
	path string      // empty for a standard stream
	info os.FileInfo // nil if the file does not exist
}

func fileAt(role, path string) fileUse {
	info, _ := os.Stat(path)
	return fileUse{role, path, info}
}

// is sees through links and other spellings. It is false for a terminal or a pipe, where a write replaces nothing.
func (u fileUse) is(other fileUse) bool {
	return u.info != nil && u.info.Mode().IsRegular() && os.SameFile(u.info, other.info)
}

// checkOverwrites runs before every command. It refuses an output that is also an input, or another output.
func checkOverwrites(cmd *cobra.Command, args []string) error {
	inputs, outputs := filesOf(cmd, args)
	for i, output := range outputs {
		for _, other := range outputs[:i] {
			if output.is(other) || absolute(output.path) == absolute(other.path) {
				return fmt.Errorf("%s would overwrite %s, which %s writes too: choose another name", output.role, output.path, other.role)
			}
		}
	}
	for _, output := range append(outputs, fileUse{role: "standard output", info: statOf(cmd.OutOrStdout())}) {
		for _, input := range inputs {
			if output.is(input) {
				name := strings.TrimSpace(input.role + " " + input.path)
				return fmt.Errorf("%s would overwrite an input, %s: choose another name", output.role, name)
			}
		}
	}
	return nil
}

// filesOf knows a command's files by how all commands name them, so a new flag needs no line here.
// A flag that ends in "output" writes. The others read, if they take a `file` or are given @FILE.
func filesOf(cmd *cobra.Command, args []string) (inputs, outputs []fileUse) {
	inputs = []fileUse{{role: "standard input", info: statOf(cmd.InOrStdin())}}
	for _, arg := range args {
		inputs = append(inputs, fileAt("the file", arg), fileAt("the file", strings.TrimPrefix(arg, "@")))
	}
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		kind, _ := pflag.UnquoteUsage(flag)
		for _, text := range textsOf(flag) {
			switch {
			case strings.HasSuffix(flag.Name, "output"):
				if text != "" && text != "-" {
					outputs = append(outputs, fileAt(dashed(flag.Name), text))
				}
			case kind == "file":
				inputs = append(inputs, fileAt(dashed(flag.Name), text))
			case strings.HasPrefix(text, "@"):
				inputs = append(inputs, fileAt(dashed(flag.Name), text[1:]))
			}
		}
	})
	return inputs, outputs
}

// textsOf returns all that was given to a flag, which may have been repeated.
func textsOf(flag *pflag.Flag) []string {
	switch v := flag.Value.(type) {
	case *comparedFlag:
		return v.values
	case *value:
		return v.given
	}
	return []string{flag.Value.String()}
}

func absolute(path string) string {
	if full, err := filepath.Abs(path); err == nil {
		return full
	}
	return path
}
