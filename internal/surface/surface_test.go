// Package surface holds the module's Go interface to its record, and its imports to one direction.
package surface

import (
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/polarfec/polarfec/codec"
	// So that a change in them is never answered from the cache of test results.
	_ "github.com/polarfec/polarfec/sim"
)

const (
	module = "github.com/polarfec/polarfec/"
	record = "testdata/api.txt"
)

var update = flag.Bool("update", false, "add new names to "+record)

func list(t *testing.T, args ...string) []string {
	output, err := exec.Command("go", append([]string{"list"}, args...)...).Output()
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(string(output)), "\n")
}

// features returns a line for each thing that a program outside the module can rely on.
func features(pkg *types.Package) (lines []string) {
	qualify := func(other *types.Package) string { return other.Name() }
	add := func(format string, args ...any) { lines = append(lines, pkg.Name()+"."+fmt.Sprintf(format, args...)) }
	for _, name := range slices.DeleteFunc(pkg.Scope().Names(), func(name string) bool { return !token.IsExported(name) }) {
		object := pkg.Scope().Lookup(name)
		if _, isType := object.(*types.TypeName); !isType {
			add("%s %s", name, types.TypeString(object.Type(), qualify))
			continue
		}
		if structure, ok := object.Type().Underlying().(*types.Struct); ok {
			add("%s struct, comparable: %t", name, types.Comparable(structure))
			for i := range structure.NumFields() {
				if field := structure.Field(i); field.Exported() {
					add("%s", strings.TrimSpace(fmt.Sprintf("%s.%s %s %s", name, field.Name(), types.TypeString(field.Type(), qualify), structure.Tag(i))))
				}
			}
		} else {
			add("%s %s", name, types.TypeString(object.Type().Underlying(), qualify))
		}
		for method := range types.NewMethodSet(types.NewPointer(object.Type())).Methods() {
			if method.Obj().Exported() {
				add("%s.%s %s", name, method.Obj().Name(), types.TypeString(method.Type(), qualify))
			}
		}
	}
	return lines
}

func TestTheGoInterfaceKeepsItsPromises(t *testing.T) {
	exports := map[string]string{}
	for _, line := range list(t, "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}", module+"codec/...", module+"sim/...", module+"simd") {
		path, file, _ := strings.Cut(line, " ")
		exports[path] = file
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	var current []string
	for _, path := range list(t, module+"codec/...", module+"sim/...", module+"simd") {
		pkg, err := compiled.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		current = append(current, features(pkg)...)
	}

	data, err := os.ReadFile(record)
	if err != nil {
		t.Fatal(err)
	}
	recorded := strings.FieldsFunc(string(data), func(r rune) bool { return r == '\n' })
	for _, line := range recorded {
		if !slices.Contains(current, line) {
			t.Errorf("a released name was removed or changed: %s", line)
		}
	}
	if *update && !t.Failed() {
		if err := os.WriteFile(record, []byte(strings.Join(current, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
		return
	}
	for _, line := range current {
		if !slices.Contains(recorded, line) {
			t.Errorf("a new name is a promise; record it with -update: %s", line)
		}
	}
}

// layers has every package of the module, from the bottom up. One may import only those of lower layers.
var layers = []string{
	"internal/gf2 internal/memory internal/option internal/strictmath internal/statistical internal/surface codec/crc sim/modem",
	"internal/files/npy internal/files/textual internal/files/wholefile internal/present/canvas",
	"internal/plan",
	"internal/portable internal/positions simd",
	"internal/runner internal/talvardy codec/ratematch",
	"internal/distance internal/label codec/construct",
	"codec",
	"codec/nr internal/inspect sim/bounds",
	"codec/codefile",
	"sim",
	"internal/present/figure internal/option/optiontest cmd/polarfec/internal/framefile",
	"internal/present/render",
	"capi cmd/polarfec simd/generate release/notices benchmarks/floor benchmarks/nr benchmarks/papers benchmarks/speed",
}

func layerOf(path string) int {
	return slices.IndexFunc(layers, func(layer string) bool {
		return slices.Contains(strings.Fields(layer), strings.TrimPrefix(path, module))
	})
}

func TestImportsPointOneWay(t *testing.T) {
	for _, line := range list(t, "-tags", "bridge", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"...") {
		paths := strings.Fields(line)
		if layerOf(paths[0]) < 0 {
			t.Errorf("%s is in no layer", paths[0])
		}
		for _, imported := range paths[1:] {
			if strings.HasPrefix(imported, module) && layerOf(imported) >= layerOf(paths[0]) {
				t.Errorf("%s imports %s, which is not below it", paths[0], imported)
			}
		}
	}
}

// The codec is what users link, so it holds nothing of files or figures, and little of other modules.
func TestTheCodecImportsLittle(t *testing.T) {
	heavy := []string{module + "internal/files/", module + "internal/present/", module + "sim"}
	allowed := []string{module, "github.com/klauspost/cpuid/", "golang.org/x/sys/"}
	for _, path := range list(t, "-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}", module+"codec", module+"codec/nr") {
		isUnder := func(prefix string) bool { return strings.HasPrefix(path, prefix) }
		if path != "" && path != module+"simd" && (slices.ContainsFunc(heavy, isUnder) || !slices.ContainsFunc(allowed, isUnder)) {
			t.Errorf("the codec imports %s", path)
		}
	}
}

func TestAnEncoderIsNoDecoder(t *testing.T) {
	encoder, decoder := reflect.TypeFor[*codec.Encoder](), reflect.TypeFor[*codec.Decoder]()
	if encoder.ConvertibleTo(decoder) || decoder.ConvertibleTo(encoder) {
		t.Error("a conversion would let a kernel decode in an encoder's workspace")
	}
}
