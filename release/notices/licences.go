package main

import (
	"embed"
	"fmt"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/google/licensecheck"
)

const ownLicence = "MIT"

// accepted lists the licences that ask nothing of polarfec's users but to pass a notice on.
var accepted = []string{"Apache-2.0", "BSD-2-Clause", "BSD-3-Clause", "BSL-1.0", "ISC", "MIT", "OFL-1.1"}

// keptElsewhere lists, for a package and those below it, the licences that a module keeps out of the usual place.
var keptElsewhere = map[string][]string{
	"gonum.org/v1/gonum/mathext": {
		"THIRD_PARTY_LICENSES/Boost-LICENSE", "THIRD_PARTY_LICENSES/Cephes-LICENSE", "THIRD_PARTY_LICENSES/Probab-LICENSE",
	},
}

// minimumMatch is the share of a file, in per cent, that must be known text. The rest is for a heading.
const minimumMatch = 85

var scanner = sync.OnceValues(func() (*licensecheck.Scanner, error) {
	return licensecheck.NewScanner(slices.DeleteFunc(licensecheck.BuiltinLicenses(), func(l licensecheck.License) bool {
		return l.LRE == "" || !slices.Contains(accepted, l.ID)
	}))
})

// identify returns the licences in a file, which is named by its module's path and its own.
func identify(name string, text []byte) ([]string, error) {
	base := strings.ToUpper(path.Base(name))
	if strings.HasPrefix(base, "NOTICE") || strings.HasPrefix(base, "PATENTS") {
		return nil, nil
	}
	s, err := scanner()
	if err != nil {
		return nil, err
	}
	coverage := s.Scan(text)
	if coverage.Percent < minimumMatch {
		return nil, fmt.Errorf("%s is not a known licence (%.0f %% of it is known text): "+
			"drop the dependency, or read the file and add to release/notices/licences.go", name, coverage.Percent)
	}
	var licences []string
	for _, match := range coverage.Match {
		licences = append(licences, match.ID)
	}
	slices.Sort(licences)
	return slices.Compact(licences), nil
}

// The compilers' own notices are kept here, because not every installation of them has one.
//
//go:embed go.txt mingw-*.txt
var compilers embed.FS

func builtIn(title, file, licence string) *notice {
	text, err := compilers.ReadFile(file)
	if err != nil {
		panic(err)
	}
	return &notice{title: title, text: string(text), licences: []string{licence}}
}
