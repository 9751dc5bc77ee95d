package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const (
	helpWidth     = 100
	groupKey      = "group" // of a flag's annotation
	otherFlags    = "Flags"
	flagsTemplate = "Flags:\n{{.LocalFlags.FlagUsages | trimTrailingWhitespaces}}"
)

func init() {
	cobra.EnableCommandSorting = false
	cobra.AddTemplateFunc("groupedFlags", groupedFlags)
}

// setUpHelp shapes the help and the usage errors of every command below root.
func setUpHelp(root *cobra.Command) {
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(), flagsTemplate, "{{groupedFlags .}}", 1))
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w\nSee '%s --help'.", err, cmd.CommandPath()) //nolint:staticcheck // a whole message, never wrapped
	})
	// Python's keywords and the names in code files work as flags too.
	root.SetGlobalNormalizationFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		return pflag.NormalizedName(strings.ReplaceAll(name, "_", "-"))
	})
}

// addGroup adds flags that the help lists under a title, in the order of their definition.
func addGroup(cmd *cobra.Command, title string, define func(*pflag.FlagSet)) *pflag.FlagSet {
	group := pflag.NewFlagSet(title, pflag.ContinueOnError)
	group.SortFlags, cmd.Flags().SortFlags = false, false
	define(group)
	group.VisitAll(func(flag *pflag.Flag) { _ = group.SetAnnotation(flag.Name, groupKey, []string{title}) })
	cmd.Flags().AddFlagSet(group)
	return group
}

func groupedFlags(cmd *cobra.Command) string {
	var titles []string
	groups := map[string]*pflag.FlagSet{}
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if flag.Hidden {
			return
		}
		title := slices.Concat(flag.Annotations[groupKey], []string{otherFlags})[0]
		if groups[title] == nil {
			titles = append(titles, title)
			groups[title] = &pflag.FlagSet{}
		}
		groups[title].AddFlag(flag)
	})
	sections := make([]string, len(titles))
	for i, title := range titles {
		sections[i] = title + ":\n" + groups[title].FlagUsagesWrapped(helpWidth)
	}
	return strings.TrimSpace(strings.Join(sections, "\n"))
}

func atMostOneFile(cmd *cobra.Command, args []string) error {
	if len(args) > 1 {
		return fmt.Errorf("%s reads one file, but got both %.60q and %.60q: name the output with -o, and part a list with commas", cmd.Name(), args[0], args[1])
	}
	return nil
}

// noSubcommand refuses an argument that names none of a command's own commands.
func noSubcommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	cmd.SuggestionsMinimumDistance = 2
	hint := "a saved code goes after --code, and a list is parted with commas"
	if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
		hint = "did you mean " + strings.Join(near, " or ") + "?"
	}
	return fmt.Errorf("%s has no command %.60q: %s", cmd.Name(), args[0], hint)
}
