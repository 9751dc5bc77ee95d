package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func titles(notices []*notice) string {
	var all []string
	for _, n := range notices {
		all = append(all, n.title+" in "+strings.Join(n.programs, " and "))
	}
	return strings.Join(all, "\n")
}

func TestNoticesFollowWhatIsLinked(t *testing.T) {
	of := func(system string, programs ...string) []*notice {
		notices, err := collect(programs, build{directory: "../..", os: system, arch: "amd64"})
		if err != nil {
			t.Fatal(err)
		}
		return notices
	}
	library := of("linux", "./capi")
	if got := expression(library); got != "MIT AND BSD-3-Clause" {
		t.Errorf("the library is under %s, which the manual does not say:\n%s", got, titles(library))
	}
	everything := of("windows", "./capi", "./cmd/polarfec")
	for _, want := range []string{"standard library in the library and the command", "MinGW-w64's runtime in the library\n", "mousetrap", "LICENSE-SIL in the command"} {
		if !strings.Contains(titles(everything), want) {
			t.Errorf("no notice of %q among:\n%s", want, titles(everything))
		}
	}
	if text := render(everything); !strings.Contains(text, "Klaus Post") || !strings.Contains(text, " AND OFL-1.1") {
		t.Errorf("a copyright or a licence is missing from:\n%.300s", text)
	}
}

func TestThePythonPackageCoversEveryTarget(t *testing.T) {
	notices, err := collect([]string{"./capi", "./cmd/polarfec"}, wheelBuilds("../..")...)
	if err != nil {
		t.Fatal(err)
	}
	if kept, err := os.ReadFile("NOTICES.txt"); err != nil || string(kept) != render(notices) {
		t.Error("NOTICES.txt is out of date: go run ./release/notices -wheels -o release/notices/NOTICES.txt ./capi ./cmd/polarfec")
	}
	line := "license = \"" + expression(notices) + "\"\n"
	if project, err := os.ReadFile("../../pyproject.toml"); err != nil || !strings.Contains(string(project), line) {
		t.Errorf("pyproject.toml needs the line %s", line)
	}
}

func TestALicenceMustBeKnown(t *testing.T) {
	mit, err := os.ReadFile("../../LICENSE")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ name, licence, problem string }{
		{"known", string(mit), ""},
		{"missing", "", "package example.org/part has no licence"},
		{"home-made", "You may look, but not touch.", "example.org/part/LICENSE is not a known licence"},
		{"altered", strings.Replace(string(mit), "subject to the following conditions", "but never for money", 1), "not a known licence"},
	} {
		t.Run(c.name, func(t *testing.T) {
			directory := t.TempDir()
			files := map[string]string{
				"go.mod":       "module program\ngo 1.26\nrequire example.org/part v1.0.0\nreplace example.org/part => ./part\n",
				"main.go":      "package main\nimport _ \"example.org/part\"\nfunc main() {}\n",
				"part/go.mod":  "module example.org/part\n",
				"part/part.go": "package part\n",
				"part/LICENSE": c.licence,
			}
			for name, text := range files {
				path := filepath.Join(directory, name)
				if text != "" && (os.MkdirAll(filepath.Dir(path), 0o755) != nil || os.WriteFile(path, []byte(text), 0o644) != nil) {
					t.Fatal("cannot write", path)
				}
			}
			notices, err := collect([]string{"."}, build{directory: directory, os: "linux"})
			switch {
			case c.problem != "" && (err == nil || !strings.Contains(err.Error(), c.problem)):
				t.Errorf("got the error %v, want %q", err, c.problem)
			case c.problem == "" && (err != nil || !slices.Equal(notices[1].licences, []string{"MIT"})):
				t.Errorf("got %s and the error %v", titles(notices), err)
			}
		})
	}
}
