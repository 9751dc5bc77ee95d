package main

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/polarfec/polarfec/codec/nr"
)

var record = flag.Bool("record", false, "add new commands and flags to testdata/surface.txt")

func allCommands(cmd *cobra.Command) (all []*cobra.Command) {
	for _, child := range cmd.Commands() {
		all = append(append(all, child), allCommands(child)...)
	}
	return all
}

// surface returns each command and flag, with the commands that have it. In the
// file, a line in brackets names the commands that have the flags below it.
func surface() map[string][]string {
	commands := map[string][]string{}
	for _, cmd := range allCommands(newRootCommand()) {
		name := strings.TrimPrefix(cmd.CommandPath(), "polarfec ")
		arguments := strings.TrimSpace("arguments: " + strings.TrimSpace(strings.TrimPrefix(cmd.Use, cmd.Name())))
		commands[arguments] = append(commands[arguments], name)
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			line := fmt.Sprintf("--%s %s", f.Name, f.Value.Type())
			if f.Shorthand != "" {
				line += " -" + f.Shorthand
			}
			if !slices.Contains([]string{"", "0", "false", "[]"}, f.DefValue) {
				line += " = " + f.DefValue
			}
			commands[line] = append(commands[line], name)
		})
	}
	return commands
}

func TestRecordedSurface(t *testing.T) {
	const path = "testdata/surface.txt"
	now, unrecorded := surface(), surface()
	var commands []string
	for line := range strings.Lines(readFile(t, path)) {
		switch line = strings.TrimSpace(line); {
		case line == "":
		case line[0] == '[':
			commands = strings.Split(strings.Trim(line, "[]"), ", ")
		default:
			for _, command := range commands {
				if !slices.Contains(now[line], command) {
					t.Errorf("%s has lost or changed %q, on which users rely", command, line)
				}
				unrecorded[line] = slices.DeleteFunc(unrecorded[line], func(name string) bool { return name == command })
			}
		}
	}
	if *record && !t.Failed() {
		if err := os.WriteFile(path, []byte(formatSurface(now)), 0o666); err != nil {
			t.Fatal(err)
		}
		return
	}
	for line, commands := range unrecorded {
		if len(commands) > 0 {
			t.Errorf("%q is new in %v: if it is to stay, run go test -run TestRecordedSurface -record", line, commands)
		}
	}
}

func formatSurface(commands map[string][]string) (text string) {
	sections := map[string]string{}
	for _, line := range slices.Sorted(maps.Keys(commands)) {
		sections[strings.Join(commands[line], ", ")] += line + "\n"
	}
	for _, title := range slices.Sorted(maps.Keys(sections)) {
		text += "\n[" + title + "]\n" + sections[title]
	}
	return text[1:]
}

// options_test.go follows the options of codes, decoders and experiments.
func TestEvery5GFieldHasItsFlag(t *testing.T) {
	for command, values := range map[string][]any{
		"construct": {nr.Config{}},
		"decode":    {nr.Cell{}},
		"encode":    {nr.Broadcast{}},
	} {
		cmd, _, _ := newRootCommand().Find([]string{command})
		for _, value := range values {
			for field := range reflect.TypeOf(value).Fields() {
				name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
				// The channel is --nr, because simulate has a channel of its own. MIBs are the input.
				if cmd.Flags().Lookup(name) == nil && !slices.Contains([]string{"channel", "mib"}, name) {
					t.Errorf("%s has no flag for %T.%s", command, value, field.Name)
				}
			}
		}
	}
}

func TestTheManualNamesEveryCommandAndFlag(t *testing.T) {
	manual := readFile(t, repository, "docs/command-line.md")
	for _, cmd := range allCommands(newRootCommand()) {
		if !strings.Contains(manual, "`"+cmd.Name()) {
			t.Errorf("the manual does not name %s", cmd.CommandPath())
		}
		if cmd.Name() == "simulate" || cmd.Name() == "plot" { // they have a page of their own
			continue
		}
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if !regexp.MustCompile(dashed(f.Name) + "[^-a-z]").MatchString(manual) {
				t.Errorf("the manual does not name %s of %s", dashed(f.Name), cmd.CommandPath())
			}
		})
	}
}

// Examples run among the files that they name. Those that measure something are only parsed.
func TestHelpExamples(t *testing.T) {
	arrays := filepath.Join(repository, "cmd/polarfec/internal/framefile/testdata")
	inNewDirectory(t, map[string]string{"frozen.txt": "1 2 3", "payload.bin": strings.Repeat("\x00", 13), "candidates.i8": strings.Repeat("\x01", 216)})
	output(t, "", "construct -n 256 -k 128 -o pw.json")
	output(t, strings.Repeat("0", 32), "encode --nr bch -o pbch.f32")
	output(t, readFile(t, arrays, "bits-tofile.u8"), "encode -n 488 -k 4 --input-format bytes -o messages.npy")
	output(t, strings.Repeat("0", 488), "encode -n 1024 -k 488 -o zeros.f32")
	floats := readFile(t, "zeros.f32")
	header := "{'descr': '<f4', 'fortran_order': False, 'shape': (1024,), }\n"
	if err := os.WriteFile("llrs.npy", []byte("\x93NUMPY\x01\x00"+string(rune(len(header)))+"\x00"+header+floats), 0o600); err != nil {
		t.Fatal(err)
	}
	root := newRootCommand()
	for _, cmd := range append(allCommands(root), root) {
		if !strings.Contains(output(t, "", strings.TrimPrefix(cmd.CommandPath(), "polarfec")+" --help"), "Examples:") {
			t.Errorf("%s has no examples", cmd.CommandPath())
		}
		for example := range strings.Lines(cmd.Example) {
			before, line, _ := strings.Cut(example, "polarfec ")
			line, _, _ = strings.Cut(line, "|")
			target, args, err := newRootCommand().Find(strings.Fields(line))
			if err != nil || target.ParseFlags(args) != nil {
				t.Errorf("%s does not parse", example)
			}
			if cmd == root || strings.Contains(before, "receiver") || slices.Contains([]string{"simulate", "design", "plot", "bench"}, cmd.Name()) {
				continue
			}
			output(t, "", "construct -n 200 -k 100 -o code.json")
			if r := polarfec(t, strings.Trim(strings.TrimPrefix(before, "  echo"), " |"), line); r.status == statusError {
				t.Errorf("%s: %s", example, r.stderr)
			}
		}
	}
}

// JSON is for programs, so what it has once shown must stay. New fields may come.
func TestRecordedJSON(t *testing.T) {
	type call struct {
		Stdin, Command string
		Output         any
	}
	for _, c := range jsonLines[call](t, readFile(t, "testdata/json-v1.jsonl")) {
		got := jsonLines[any](t, polarfec(t, c.Stdin, c.Command).stdout)
		if len(got) == 0 || !hasShape(got[0], c.Output) {
			t.Errorf("%s:\n got %v\nwant the fields and types of %v", c.Command, got, c.Output)
		}
	}
}

func hasShape(got, want any) bool {
	if reflect.TypeOf(got) != reflect.TypeOf(want) {
		return false
	}
	switch want := want.(type) {
	case map[string]any:
		for name, field := range want {
			if value, ok := got.(map[string]any)[name]; !ok || !hasShape(value, field) {
				return false
			}
		}
	case []any:
		return !slices.ContainsFunc(want, func(item any) bool {
			return !slices.ContainsFunc(got.([]any), func(value any) bool { return hasShape(value, item) })
		})
	}
	return true
}
