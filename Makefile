# make           the C library and the command, in build/
# make test      the Go, C and Python tests
# make install   see capi/capi.mk
# make bench     see benchmarks/speed/speed.mk
# make generate  the kernels, from their C source; needs clang-19, lld-19 and llvm-19

PYTHON ?= python3
VENV   ?= .venv

.PHONY: all command generate test test-go test-python venv clean

all: lib command

include capi/capi.mk
include benchmarks/speed/speed.mk

command:
	CGO_ENABLED=0 go build -trimpath -o $(BUILD)/polarfec ./cmd/polarfec

generate:
	go generate ./simd

test: test-go test-c test-python

test-go:
	go test ./...

# The tests run against an installed copy, as users' programs do.
venv:
	test -x $(VENV)/bin/pip || $(PYTHON) -m venv $(VENV)
	$(VENV)/bin/pip install --quiet ".[test]"

test-python: venv lib
	$(VENV)/bin/pytest bindings/python/tests examples/test_manual.py

clean:
	rm -rf $(BUILD) $(VENV)
