package main

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// c2goasm takes rbp for its table of constants, so clang must keep its locals off
// rbp, which realigning does, and must keep its prologue in one piece.
var amd64Flags = strings.Fields(`-masm=intel -fPIE -mno-red-zone -mstackrealign
	-fno-omit-frame-pointer -fno-optimize-sibling-calls -mllvm -enable-shrink-wrap=false`)

// prologueBytes is what a call can add to clang's frame: the return address, the
// caller's stack pointer, and the alignment in the prologue that write makes.
const prologueBytes = 8 + 8 + 63

func amd64(isa target) (string, footprint) {
	var functions text
	functions.line("\n%s", fourQuads)
	used := footprint{}
	for _, u := range isa.units() {
		assembly, stackReport := isa.assembly(u, amd64Flags)
		used.add(u.function, isa.object(u, assembly), stackReport, prologueBytes)
		f := parse(u.function, assembly)
		f.write(&functions, f.translate(isa))
	}
	return functions.String(), used
}

func amd64Stubs(name string, stackBytes int) string {
	return fmt.Sprintf(`// The kernel follows the C convention. Go lends it the top of a frame as its stack.
TEXT ·run%[1]s(SB), 0, $%[2]d-8
	MOVQ job+0(FP), DI
	ADJSP $-%[2]d
	CALL run_job<>(SB)
	ADJSP $%[2]d
	RET

TEXT ·entry%[1]s(SB), NOSPLIT, $0-8
	LEAQ run_job<>(SB), AX
	MOVQ AX, ret+0(FP)
	RET
`, strings.ToUpper(name), stackBytes)
}

// A function is clang's assembly, taken apart.
type function struct {
	name      string
	constants []string // labels and data
	saved     []string // the registers that the prologue pushed, as Go names them
	frame     int      // bytes of locals
	body      []string // labels and instructions, with one exit at the end
}

var (
	comment     = regexp.MustCompile(`\s*#.*`)
	data        = regexp.MustCompile(`^\.(LCPI.*:|p2align|byte|short|long|quad|zero)`)
	hexadecimal = regexp.MustCompile(`0x[0-9a-f]+$`)
	epilogue    = regexp.MustCompile(`(?m)^(?:(?:lea|mov|add) rsp, .*\n)?(?:pop .*\n)+(vzeroupper\n)?ret$`)
	forbidden   = regexp.MustCompile(`^(push|pop|ret)\b|^\w+ rsp,|\b[re]?bpl?\b`)
	aligned     = regexp.MustCompile(`^vmov(dq|)a(ps|pd|32|64|) (.*\[rip)`)
)

// c2goasm finds a constant only at the end of a line, so what follows one is held back.
var afterConstant = regexp.MustCompile(`(\.LCPI\w+\])(.*)`)

const exit = ".LBB0_exit"

func parse(name, assembly string) function {
	f := function{name: name}
	var code []string
	for line := range strings.Lines(assembly) {
		line = strings.Join(strings.Fields(comment.ReplaceAllString(line, "")), " ")
		switch {
		case line == name+":":
			code = []string{}
		case code == nil && data.MatchString(line):
			f.constants = append(f.constants, hexadecimal.ReplaceAllStringFunc(line, decimal))
		case code != nil && line != "" && (line[0] != '.' || strings.HasPrefix(line, ".LBB")):
			code = append(code, strings.TrimSuffix(line, "@PLT"))
		}
	}

	for ; ; code = code[1:] {
		if register, ok := strings.CutPrefix(code[0], "push "); ok && register != "rax" {
			f.saved = append(f.saved, strings.NewReplacer("RBP", "BP", "RBX", "BX").Replace(strings.ToUpper(register)))
		} else if bytes, found := strings.CutPrefix(code[0], "sub rsp, "); found {
			f.frame = number(bytes)
		} else if code[0] != "mov rbp, rsp" && !strings.HasPrefix(code[0], "and rsp, ") {
			break
		}
	}
	body := epilogue.ReplaceAllString(strings.Join(code, "\n"), "${1}jmp "+exit)
	f.body = append(strings.Split(strings.TrimSuffix(body, "\njmp "+exit), "\n"), exit+":")
	for i, line := range f.body {
		if forbidden.MatchString(line) || strings.Contains(line, "rip") && !strings.Contains(line, "[rip + .LCPI") {
			fail("%s: c2goasm cannot translate %q", name, line)
		}
		// Go's linker gives the table of constants the 16 bytes' alignment that SSE needs, on which
		// its own runtime relies too. It does not promise more.
		f.body[i] = aligned.ReplaceAllString(line, "vmov${1}u$2 $3")
	}
	return f
}

// decimal rewrites the bits of a float, because c2goasm reads only signed decimals.
func decimal(hex string) string {
	bits, err := strconv.ParseUint(hex, 0, 64)
	if err != nil {
		fail("%v", err)
	}
	return strconv.FormatInt(int64(bits), 10)
}

var c2goasm = sync.OnceValue(func() string { return strings.TrimSpace(run("", "go", "tool", "-n", "c2goasm")) })

// translate returns c2goasm's lines. It lays out the constants and turns labels,
// jumps and calls into Go's; it leaves each other instruction as a comment.
func (f function) translate(isa target) []string {
	// c2goasm overlooks a table whose first label the function does not mention, and clang leaves such labels.
	source := slices.Concat(f.constants, []string{"\t.globl " + f.name, f.name + ":"}, f.body, []string{"# .LCPI0_0", "ret"})
	write(isa.scratch("from.s"), afterConstant.ReplaceAllString(strings.Join(source, "\n"), "$1")+"\n")
	write(isa.scratch("to.go"), fmt.Sprintf("package simd\n\nfunc _%s()\n", f.name))
	// Its search for labels has no bound, so its memory and its seconds of CPU get one.
	run("", "sh", "-c", `ulimit -v 4000000 && ulimit -t 300 && exec "$@"`, "sh", c2goasm(), isa.scratch("from.s"), isa.scratch("to.s"))
	return strings.Split(read(isa.scratch("to.s")), "\n")
}

// write puts a prologue and an epilogue of the C convention in place of
// c2goasm's, which start with Go's stack check and so cannot be called from C.
func (f function) write(t *text, translated []string) {
	var body []string
	table := ""
	for _, line := range translated {
		switch line = strings.TrimSpace(line); {
		case strings.HasPrefix(line, "DATA "), strings.HasPrefix(line, "GLOBL "):
			if table == "" {
				table = f.name + "_constants"
				t.line("")
			}
			t.line("%s", strings.Replace(line, "LCDATA1", table, 1))
		case strings.HasPrefix(line, "TEXT "):
			body = []string{}
		case body != nil && line != "" && line != "RET" && !strings.HasPrefix(line, "LEAQ LCDATA1"):
			body = append(body, line)
		}
	}
	if len(body) != len(f.body) {
		fail("%s: c2goasm turned %d lines into %d", f.name, len(f.body), len(body))
	}

	saved := append([]string{"AX"}, f.saved...)
	t.line("\nTEXT %s<>(SB), NOSPLIT|NOFRAME, $0", f.name)
	t.line("\tMOVQ SP, AX\n\tSUBQ $%d, SP\n\tANDQ $-64, SP", f.frame+8*len(saved))
	for i, register := range saved {
		t.line("\tMOVQ %s, %d(SP)", register, f.frame+8*i)
	}
	if table != "" {
		t.line("\tLEAQ %s<>(SB), BP", table)
	}
	for _, line := range assemble(f.body, body) {
		t.line("%s", line)
	}
	for i, register := range f.saved {
		t.line("\tMOVQ %d(SP), %s", f.frame+8*(i+1), register)
	}
	t.line("\tMOVQ %d(SP), SP\n\tRET", f.frame)
}
