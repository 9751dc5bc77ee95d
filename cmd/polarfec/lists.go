package main

import (
	"fmt"
	"os"
	"regexp"
	"strings"

	"github.com/spf13/pflag"

	"github.com/polarfec/polarfec/codec"
	"github.com/polarfec/polarfec/codec/codefile"
	"github.com/polarfec/polarfec/internal/textual"
	"github.com/polarfec/polarfec/internal/wholefile"
)

// lists holds the flags that list positions. They are read only after all flags
// are known, because --one-based may come last.
type lists struct {
	oneBased bool
	pending  []func() error
}

func (l *lists) positionsVar(flags *pflag.FlagSet, target *[]int, name, usage string) {
	flags.Var(&value{kind: "list", set: func(text string) error {
		l.pending = append(l.pending, func() (err error) {
			if *target, err = readList(text, l.parser(name == "order")); err != nil {
				return fmt.Errorf("--%s: %w", name, err)
			}
			return nil
		})
		return nil
	}}, name, usage)
}

func (l *lists) readPositions() error {
	for ; len(l.pending) > 0; l.pending = l.pending[1:] {
		if err := l.pending[0](); err != nil {
			return err
		}
	}
	return nil
}

// aff3ctHead is how AFF3CT's files name their channel, which no plain list does.
var aff3ctHead = regexp.MustCompile(`(?i)^\s*(\d+\s+)?(awgn|bec|bsc)\s+[-+.\d]`)

func (l *lists) parser(isOrder bool) func([]byte) ([]int, error) {
	return func(data []byte) ([]int, error) {
		switch isAFF3CT := aff3ctHead.MatchString(textual.Clean(data)); {
		case isAFF3CT && isOrder:
			return codefile.ParseAFF3CT(data)
		case isAFF3CT:
			return nil, fmt.Errorf("this is an order in AFF3CT's format: give it to --order")
		}
		list, err := codefile.ParseList(data, l.oneBased)
		return append([]int{}, list...), err // an empty list is still a list
	}
}

// readList parses a flag's own text, or the file that it names as @FILE.
func readList[T any](text string, parse func([]byte) ([]T, error)) ([]T, error) {
	if path, ok := strings.CutPrefix(text, "@"); ok {
		return parseFile(path, parse)
	}
	list, err := parse([]byte(text))
	if err != nil || len(list) == 0 {
		if _, missing := os.Stat(text); missing == nil {
			return nil, fmt.Errorf("to read the list from that file, write @%s", text)
		}
	}
	return list, err
}

func parseFile[T any](path string, parse func([]byte) (T, error)) (result T, err error) {
	data, err := wholefile.Read(path, codefile.MaxSize)
	if err != nil {
		return result, err
	}
	if result, err = parse(data); err != nil {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return result, err
}

func loadCode(path string) (*codec.Code, error) { return parseFile(path, codefile.Unmarshal) }

func readIntegers(text string) ([]int, error) { return readList(text, new(lists).parser(false)) }

func readNumbers(text string) ([]float64, error) {
	return readList(text, func(data []byte) (numbers []float64, err error) {
		for _, word := range strings.Fields(strings.ReplaceAll(textual.Clean(data), ",", " ")) {
			number, err := parseNumber(word)
			if err != nil {
				return nil, err
			}
			numbers = append(numbers, number)
		}
		return numbers, nil
	})
}
