// Notices writes the licences of all that polarfec's programs are linked with, and
// the SPDX expression that they add up to. It fails on a licence that is not known.
//
//	go run ./release/notices -os windows -o NOTICES.txt ./capi ./cmd/polarfec
//
// A source distribution's licence fields bind every wheel that is built from it. So the Python
// package has one file for all targets, which -wheels writes and which is kept here as NOTICES.txt.
package main

import (
	"flag"
	"fmt"
	"os"
	"path"
	"runtime"
	"slices"
	"strings"
)

func main() {
	var target build
	flag.StringVar(&target.os, "os", runtime.GOOS, "the target's GOOS")
	flag.StringVar(&target.arch, "arch", "", "the target's GOARCH")
	flag.StringVar(&target.tags, "tags", "", "the build tags")
	wheels := flag.Bool("wheels", false, "cover every target of the Python package, and not one")
	output := flag.String("o", "NOTICES.txt", "the file to write")
	flag.Parse()

	builds := []build{target}
	if *wheels {
		builds = wheelBuilds(".")
	}
	notices, err := collect(flag.Args(), builds...)
	if err == nil {
		err = os.WriteFile(*output, []byte(render(notices)), 0o644)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "notices:", err)
		os.Exit(1)
	}
}

// expression joins polarfec's own licence and those of the notices.
func expression(notices []*notice) string {
	var others []string
	for _, n := range notices {
		others = append(others, n.licences...)
	}
	slices.Sort(others)
	others = slices.DeleteFunc(slices.Compact(others), func(id string) bool { return id == ownLicence })
	return strings.Join(append([]string{ownLicence}, others...), " AND ")
}

// render returns the file. Its first line has the expression.
func render(notices []*notice) string {
	var text strings.Builder
	fmt.Fprintf(&text, "SPDX-License-Identifier: %s\n\n", expression(notices))
	text.WriteString("polarfec is under the MIT licence, in the file LICENSE. Its library and its command also\n" +
		"contain the work of others. Whoever passes them on must pass on these notices too.\n")
	rule := strings.Repeat("=", 80)
	for _, n := range notices {
		fmt.Fprintf(&text, "\n%s\n%s\n", rule, n.title)
		if len(n.licences) > 0 {
			fmt.Fprintf(&text, "Licence: %s\n", strings.Join(n.licences, " AND "))
		}
		fmt.Fprintf(&text, "Part of: %s\n%s\n\n%s\n", strings.Join(n.programs, " and "), rule, strings.Trim(n.text, "\r\n"))
	}
	return text.String()
}

func programName(pkg string) string {
	if path.Base(pkg) == "capi" {
		return "the library"
	}
	return "the command"
}
