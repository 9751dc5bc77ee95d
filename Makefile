# make           the C library and the command, in build/
# make test      the exact tests, in Go, C and Python
# make test-rates  those that count errors over many frames
# make install   see capi/capi.mk
# make dist      wheels and C archives for every system, in dist/; TARGETS=... names some
# make bench     see benchmarks/speed/speed.mk
# make generate  the kernels, from their C source; needs clang-19, lld-19 and llvm-19
# make check-kernels  that source's own tests; also needs libclang-rt-19-dev, libsimde-dev and qemu-user

PYTHON ?= python3
VENV   ?= .venv

# As the library is built, so that nothing is compiled twice.
export GOFLAGS += -trimpath

.PHONY: all dist generate check-kernels test test-rates test-go test-bindings test-python venv clean

all: lib static command notices

include capi/capi.mk
include benchmarks/speed/speed.mk

generate:
	go generate ./simd

# Each primitive against plain C, then whole jobs against the Go executor, with sanitizers. AVX-512 is emulated.
KERNEL_TESTS := $(abspath $(BUILD))/kernels
check-kernels:
	rm -rf '$(KERNEL_TESTS)' && mkdir -p '$(KERNEL_TESTS)'
	cd simd && go run ./generate -tests '$(KERNEL_TESTS)'
	@for test in '$(KERNEL_TESTS)'/sse4-test-* '$(KERNEL_TESTS)'/avx*-test-*; do printf '%s: ' "$${test##*/}"; "$$test" || exit; done
	@for test in '$(KERNEL_TESTS)'/neon-test-*; do printf '%s: ' "$${test##*/}"; qemu-aarch64 "$$test" || exit; done
	@for test in '$(KERNEL_TESTS)'/armv7-test-*; do printf '%s: ' "$${test##*/}"; qemu-arm -cpu cortex-a9 "$$test" || exit; done
	go test -short ./internal/runner -count 1 -replay '$(KERNEL_TESTS)/sse4-replay,$(KERNEL_TESTS)/avx2-replay,$(KERNEL_TESTS)/avx512-replay'
	go test -tags kernels ./simd/generate

# Python's tests use one core, so Go's run beside them.
test:
	$(MAKE) -j2 test-go test-bindings

test-bindings:
	$(MAKE) -j1 test-c test-python

test-go:
	go test ./...

test-rates:
	go test -tags rates ./codec/... ./internal/inspect ./sim/... ./benchmarks/...

# The tests run against an installed copy, as users' programs do.
venv: $(VENV)/bin/pip
	$(VENV)/bin/pip install --quiet ".[test]"

test-python: venv lib
	$(VENV)/bin/pytest bindings/python/tests examples/test_manual.py

$(VENV)/bin/pip:
	$(PYTHON) -m venv $(VENV)

dist: $(VENV)/bin/pip
	$(VENV)/bin/pip install --quiet --no-compile -r release/requirements.txt
	$(VENV)/bin/python release/dist.py --build '$(BUILD)/dist' $(TARGETS)

clean:
	rm -rf $(BUILD) $(VENV) dist
