# The C library: building, installing and testing. Paths are relative to the repository's root.
# The C compiler decides the system, and GOARCH the CPU:
#   make install GOARCH=arm64 CC=aarch64-linux-gnu-gcc BUILD=build/arm64
#   make CC=x86_64-w64-mingw32-gcc BUILD=build/windows

BUILD      ?= build
PREFIX     ?= /usr/local
BINDIR     ?= $(PREFIX)/bin
LIBDIR     ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DOCDIR     ?= $(PREFIX)/share/doc/polarfec

LIB_VERSION := $(shell sed -n 's/.*define POLARFEC_VERSION "\(.*\)"/\1/p' include/polarfec.h)
PARTS       := $(BUILD)/obj/parts.a
SHARED       = $(BUILD)/$(SONAME)
COMMAND      = $(BUILD)/polarfec$(EXE)

# Each system's file sets TARGET_OS, SONAME, LINK_NAME, EXE, SYSTEM_LIBS, RPATH and SHARED_LDFLAGS,
# and has the recipes link_static and install_shared. Go runs the linker in a folder of its own, so a
# path in those flags is absolute, and in single quotes.
SYSTEM := $(shell $(CC) -E -P capi/system/detect.h 2>/dev/null | sed -n 's/^system "\(.*\)".*/\1/p')
include capi/system/$(or $(SYSTEM),linux).mk

GO_BUILD = GOOS=$(TARGET_OS) go build -trimpath -buildvcs=false

# Symbols and debugging data would make the library a seventh larger. `make STRIP=` keeps them.
STRIP ?= -s -w

# $(call build_capi,MODE,OUTPUT,LINKER_FLAGS). Without asynchronous preemption the runtime sends no
# SIGURG, which would interrupt the host's system calls.
build_capi = CGO_ENABLED=1 CC="$(CC)" $(GO_BUILD) $(if $(GO_TAGS),-tags $(GO_TAGS)) -buildmode=$(1) -o $(2) \
	-ldflags "-X runtime.godebugDefault=asyncpreemptoff=1 $(3)" ./capi

# For the programs that link the library in $(BUILD), one folder below it: $(call link_c,SOURCES)
C_HEADERS  := include/polarfec.h capi/private.h capi/abi.h
C_LIBS     := -lpolarfec
C_WARNINGS := -Wall -Wextra -Werror
link_c = @mkdir -p $(@D) && echo "CC $@" && $(CC) -std=gnu11 -O2 -g $(C_WARNINGS) $(CFLAGS) -Iinclude \
	$(1) -o $@ -L$(BUILD) $(C_LIBS) $(RPATH) -lm -pthread $(LDFLAGS)

.PHONY: lib static command notices target install uninstall

# A program may have the old library mapped, so that is replaced and never written over.
lib:
	$(call build_capi,c-shared,$(BUILD)/obj/$(SONAME),$(STRIP) -extldflags \"$(SHARED_LDFLAGS) $(LDFLAGS)\")
	@cmp -s $(BUILD)/obj/$(SONAME) $(SHARED) || install $(BUILD)/obj/$(SONAME) $(SHARED)
	@$(if $(LINK_NAME),ln -sf $(SONAME) $(BUILD)/$(LINK_NAME))

static:
	$(call build_capi,c-archive,$(PARTS),-w -extar=$(AR))
	$(call link_static,$(BUILD)/libpolarfec.a)

command:
	CGO_ENABLED=0 $(GO_BUILD) -ldflags '$(GO_LDFLAGS)' -o $(COMMAND) ./cmd/polarfec

# The generator runs here, whatever the target is.
notices:
	@mkdir -p $(BUILD)
	GOOS= GOARCH= go run ./release/notices -os $(TARGET_OS) -arch '$(GOARCH)' -tags '$(GO_TAGS)' \
		-o $(BUILD)/NOTICES.txt ./capi ./cmd/polarfec

# For the wheel's build.
target:
	@echo $(or $(SYSTEM),linux) $$(go env GOARCH)

# pkg-config can move a tree only if its folders are given from ${prefix}.
FILL_IN = sed -e 's|@PREFIX@|$(PREFIX)|; s|@BINDIR@|$(BINDIR)|; s|@LIBDIR@|$(LIBDIR)|; s|@INCLUDEDIR@|$(INCLUDEDIR)|' \
	-e 's|@VERSION@|$(LIB_VERSION)|; s|@SONAME@|$(SONAME)|; s|@SYSTEM_LIBS@|$(SYSTEM_LIBS)|' \
	-e 's|dir=$(PREFIX)/|dir=$${prefix}/|'

# Under sudo, Go is often not on the PATH. What `make` built is then installed as it is.
install: $(if $(shell command -v go),lib static command notices)
	$(if $(filter /%,$(firstword $(PREFIX)/)),,$(error PREFIX must be an absolute path, not $(PREFIX)))
	umask 022 && mkdir -p '$(DESTDIR)$(BINDIR)' '$(DESTDIR)$(INCLUDEDIR)' '$(DESTDIR)$(DOCDIR)' \
		'$(DESTDIR)$(LIBDIR)/pkgconfig' '$(DESTDIR)$(LIBDIR)/cmake/polarfec'
	install $(COMMAND) '$(DESTDIR)$(BINDIR)'
	install -m 644 include/polarfec.h '$(DESTDIR)$(INCLUDEDIR)'
	install -m 644 LICENSE $(BUILD)/NOTICES.txt '$(DESTDIR)$(DOCDIR)'
	install -m 644 $(BUILD)/libpolarfec.a '$(DESTDIR)$(LIBDIR)'
	$(install_shared)
	@cd '$(DESTDIR)$(LIBDIR)' && umask 022 && for file in pkgconfig/polarfec.pc \
			cmake/polarfec/polarfec-config.cmake cmake/polarfec/polarfec-config-version.cmake; do \
		$(FILL_IN) '$(CURDIR)'/capi/install/$${file##*/}.in > $$file || exit; \
	done

uninstall:
	rm -f '$(DESTDIR)$(BINDIR)/polarfec$(EXE)' '$(DESTDIR)$(BINDIR)/$(SONAME)' '$(DESTDIR)$(INCLUDEDIR)/polarfec.h' \
		'$(DESTDIR)$(LIBDIR)'/libpolarfec.* '$(DESTDIR)$(LIBDIR)/polarfec.lib' '$(DESTDIR)$(LIBDIR)/pkgconfig/polarfec.pc' \
		'$(DESTDIR)$(DOCDIR)/LICENSE' '$(DESTDIR)$(DOCDIR)/NOTICES.txt'
	rm -rf '$(DESTDIR)$(LIBDIR)/cmake/polarfec'
	-rmdir '$(DESTDIR)$(DOCDIR)'

# ---- Tests

# Every capi/test/*_test.c runs, but for those that a system's file lists in UNFIT_TESTS and those
# that a check leaves out. The native ones need the real kernel and allocator, and so run under
# neither an emulator nor a sanitizer.
NATIVE_TESTS := realtime threads
C_TESTS  ?= $(filter-out $(UNFIT_TESTS) $(LEAVE_OUT),$(patsubst capi/test/%_test.c,%,$(sort $(wildcard capi/test/*_test.c))))
EMULATOR ?=
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all
STAGE    := $(abspath $(BUILD))/stage

ARM64_CC   ?= aarch64-linux-gnu-gcc
ARMV7_CC   ?= arm-linux-gnueabihf-gcc
MUSL_CC    ?= musl-gcc
WINDOWS_CC ?= x86_64-w64-mingw32-gcc

.PHONY: test-c test-static check-c check-library check-sanitizers check-arm64 check-armv7 check-musl check-windows \
	check-select check-install check-gnuradio stage

test-c: $(C_TESTS:%=$(BUILD)/test/%_test$(EXE))
	$(CC) $(C_WARNINGS) -Iinclude -c capi/test/abi.c -o $(BUILD)/test/abi.o
	@for test in $^; do echo "$$test"; PATH="$(abspath $(BUILD)):$$PATH" $(EMULATOR) "$$test" || exit; done

$(BUILD)/test/load_test: C_LIBS = -ldl
$(BUILD)/test/%$(EXE): capi/test/%.c $(wildcard capi/test/*.h) $(C_HEADERS) | lib
	$(call link_c,$<)

test-static: static
	$(CC) -Iinclude examples/c/link.c $(BUILD)/libpolarfec.a $(SYSTEM_LIBS) -o $(BUILD)/obj/link$(EXE)
	$(EMULATOR) $(BUILD)/obj/link$(EXE)

# Every 5G size that does not merely repeat, where test-c takes a sample.
check-select: $(BUILD)/test/select_test
	$< dense

check-c: check-library check-sanitizers check-arm64 check-install check-gnuradio

check-library: lib static
	capi/test/check-library.sh $(SHARED) $(PARTS)

# A sanitizer enlarges the stack.
check-sanitizers:
	CGO_CFLAGS='-O1 -g -Werror $(SANITIZE)' CGO_LDFLAGS='$(SANITIZE)' $(MAKE) test-c \
		BUILD=$(BUILD)/sanitizers CFLAGS='$(SANITIZE)' LDFLAGS='$(SANITIZE)' STRIP= LEAVE_OUT='$(NATIVE_TESTS) stack'

check-arm64:
	GOARCH=arm64 $(MAKE) test-static test-c BUILD=$(BUILD)/arm64 CC=$(ARM64_CC) \
		LEAVE_OUT='$(NATIVE_TESTS)' EMULATOR='qemu-aarch64 -L /usr/aarch64-linux-gnu'

check-armv7:
	GOARCH=arm GOARM=7 $(MAKE) test-static test-c BUILD=$(BUILD)/armv7 CC=$(ARMV7_CC) \
		LEAVE_OUT='$(NATIVE_TESTS)' EMULATOR='qemu-arm -L /usr/arm-linux-gnueabihf'

check-musl:
	$(MAKE) test-static test-c BUILD=$(BUILD)/musl CC=$(MUSL_CC)
	capi/test/check-musl.sh $(MUSL_CC) $(BUILD)/musl

check-windows:
	WINEPATH='$(abspath $(BUILD))/windows' $(MAKE) test-c BUILD=$(BUILD)/windows CC=$(WINDOWS_CC) EMULATOR=capi/test/wine.sh

stage:
	rm -rf '$(STAGE)'
	$(MAKE) install DESTDIR='$(STAGE)' PREFIX=/opt/polarfec

check-install: stage
	capi/test/check-install.sh '$(STAGE)' /opt/polarfec '$(STAGE)/scratch'

check-gnuradio: stage
	cmake -S bindings/gnuradio -B $(BUILD)/gnuradio -DCMAKE_PREFIX_PATH='$(STAGE)/opt/polarfec' \
		-DCMAKE_INSTALL_PREFIX='$(STAGE)/opt/polarfec' -DCMAKE_CXX_FLAGS='$(C_WARNINGS)'
	cmake --build $(BUILD)/gnuradio --parallel 2 --target install
	cd $(BUILD)/gnuradio && ctest --output-on-failure --no-tests=error
