//go:build kernels

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Each of these stands in for a kernel, and writes over all of the stack that it says it needs.
var scribblers = map[string]struct{ emulator, code string }{
	"amd64": {"qemu-x86_64", `
	LEAQ -(STACK-8)(SP), AX // the call has used 8 bytes
next:
	MOVQ $-1, (AX)
	ADDQ $8, AX
	CMPQ AX, SP
	JCS next
	RET`},
	"arm64": {"qemu-aarch64", `
	MOVD RSP, R1
	SUB $STACK, R1, R2
	MOVD $-1, R3
next:
	MOVD.P R3, 8(R2)
	CMP R1, R2
	BLO next
	RET`},
	"arm": {"qemu-arm", `
	SUB $STACK, R13, R2
	MOVW $-1, R3
next:
	MOVW.P R3, 4(R2)
	CMP R13, R2
	BLO next
	RET`},
}

// The two callers' frames differ by a word, so on 32 bits one of them is not aligned to 8 bytes.
const caller = `package main

func runNEON(job *int)
func entryNEON() uintptr

//go:noinline
func padded() int {
	var canary [3]uintptr
	runNEON(nil)
	return sum(canary[:])
}

//go:noinline
func paddedMore() int {
	var canary [4]uintptr
	runNEON(nil)
	return sum(canary[:])
}

//go:noinline
func sum(values []uintptr) (total int) {
	for _, value := range values {
		total += int(value)
	}
	return total
}

func main() { print("returned ", padded()+paddedMore()) }
`

func TestAKernelMayUseAllOfItsStack(t *testing.T) {
	const stackBytes = 4096
	for name, arch := range architectures {
		t.Run(name, func(t *testing.T) {
			folder, scribbler := t.TempDir(), scribblers[name]
			kernel := fmt.Sprintf("\n#define STACK %d\nTEXT %s<>(SB), NOSPLIT|NOFRAME, $0%s\n", stackBytes, entry, scribbler.code)
			for file, text := range map[string]string{
				"go.mod":   "module stubs",
				"main.go":  caller,
				"kernel.s": preamble + arch.stubs("neon", stackBytes) + kernel,
			} {
				write(filepath.Join(folder, file), text)
			}
			command := exec.CommandContext(t.Context(), "go", "run", "-exec", scribbler.emulator, ".")
			command.Dir, command.Env = folder, append(os.Environ(), "GOARCH="+name)
			if output, err := command.CombinedOutput(); err != nil || string(output) != "returned 0" {
				t.Errorf("%v: %.500s", err, output)
			}
		})
	}
}
