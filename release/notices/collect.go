package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A build is the settings that decide which packages are linked.
type build struct{ directory, os, arch, tags string }

// wheelBuilds lists those that bindings/python/hatch_build.py has a platform tag for.
func wheelBuilds(directory string) (builds []build) {
	for _, target := range []string{"linux/amd64", "linux/arm64", "linux/arm", "darwin/amd64", "darwin/arm64", "windows/amd64"} {
		system, arch, _ := strings.Cut(target, "/")
		builds = append(builds, build{directory, system, arch, "bridge"})
	}
	return builds
}

// A notice is one text that must go with the programs.
type notice struct {
	title, text string
	licences    []string // SPDX identifiers; none for a text that only informs
	programs    []string
}

// A linkedPackage is what `go list` says of one.
type linkedPackage struct {
	ImportPath, Dir string
	Standard        bool
	Module          struct {
		Path, Version, Dir string
		Main               bool
	}
}

// collect returns the notices of all that some main packages are linked with, in any of the builds.
func collect(programs []string, builds ...build) ([]*notice, error) {
	byTitle := map[string]*notice{}
	var notices []*notice
	for _, program := range programs {
		var found []*notice
		for _, b := range builds {
			more, err := b.noticesOf(program)
			if err != nil {
				return nil, err
			}
			found = append(found, more...)
		}
		for _, n := range found {
			if byTitle[n.title] == nil {
				byTitle[n.title] = n
				notices = append(notices, n)
			}
			n = byTitle[n.title]
			n.programs = slices.Compact(append(n.programs, programName(program)))
		}
	}
	slices.SortFunc(notices, func(a, b *notice) int { return strings.Compare(a.title, b.title) })
	return notices, nil
}

func (b build) noticesOf(program string) ([]*notice, error) {
	packages, err := b.list(program)
	if err != nil {
		return nil, err
	}
	var notices []*notice
	read := map[string]*notice{} // by path
	for _, p := range packages {
		switch {
		case p.ImportPath == "runtime":
			notices = append(notices, builtIn("Go's runtime and standard library", "go.txt", "BSD-3-Clause"))
		case p.ImportPath == "runtime/cgo" && b.os == "windows":
			notices = append(notices,
				builtIn("MinGW-w64's runtime", "mingw-w64.txt", "ZPL-2.1"),
				builtIn("MinGW-w64's printf", "mingw-w64-printf.txt", "SMLNJ"))
		case !p.Standard && !p.Module.Main:
			own, err := p.notices(read)
			if err != nil {
				return nil, err
			}
			notices = append(notices, own...)
		}
	}
	return notices, nil
}

func (b build) list(program string) ([]linkedPackage, error) {
	command := exec.Command("go", "list", "-deps", "-buildvcs=false", "-tags="+b.tags, "-json=ImportPath,Dir,Standard,Module", program)
	command.Dir, command.Stderr = b.directory, os.Stderr
	command.Env = append(os.Environ(), "GOOS="+b.os, "GOARCH="+b.arch, "CGO_ENABLED=1")
	output, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("go list %s: %w", program, err)
	}
	var packages []linkedPackage
	for decoder := json.NewDecoder(bytes.NewReader(output)); decoder.More(); {
		var p linkedPackage
		if err := decoder.Decode(&p); err != nil {
			return nil, err
		}
		packages = append(packages, p)
	}
	return packages, nil
}

var legalFile = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|patents)([-.].*)?$`)

// notices returns those of a package, of which at least one must be a licence.
func (p linkedPackage) notices(read map[string]*notice) ([]*notice, error) {
	files, err := p.legalFiles()
	if err != nil {
		return nil, err
	}
	var notices []*notice
	for _, file := range files {
		if read[file] == nil {
			if read[file], err = p.readNotice(file); err != nil {
				return nil, err
			}
		}
		notices = append(notices, read[file])
	}
	if !slices.ContainsFunc(notices, func(n *notice) bool { return len(n.licences) > 0 }) {
		return nil, fmt.Errorf("package %s has no licence", p.ImportPath)
	}
	return notices, nil
}

// legalFiles returns those in a package's folder and in each above it, and any that are kept elsewhere.
func (p linkedPackage) legalFiles() ([]string, error) {
	var files []string
	for directory := p.Dir; len(directory) >= len(p.Module.Dir); directory = filepath.Dir(directory) {
		entries, err := os.ReadDir(directory)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if legalFile.MatchString(entry.Name()) && !entry.IsDir() && filepath.Ext(entry.Name()) != ".go" {
				files = append(files, filepath.Join(directory, entry.Name()))
			}
		}
		if directory == filepath.Dir(directory) {
			break
		}
	}
	for tree, names := range keptElsewhere {
		if strings.HasPrefix(p.ImportPath+"/", tree+"/") {
			for _, name := range names {
				files = append(files, filepath.Join(p.Module.Dir, filepath.FromSlash(name)))
			}
		}
	}
	return files, nil
}

func (p linkedPackage) readNotice(file string) (*notice, error) {
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	name, err := filepath.Rel(p.Module.Dir, file)
	if err != nil {
		return nil, err
	}
	name = filepath.ToSlash(name)
	licences, err := identify(p.Module.Path+"/"+name, text)
	return &notice{
		title:    fmt.Sprintf("%s %s, %s", p.Module.Path, p.Module.Version, name),
		text:     strings.ToValidUTF8(string(text), "?"),
		licences: licences,
	}, err
}
