# Windows, with MinGW-w64: on Linux, or in an MSYS2 shell.
TARGET_OS   := windows
SONAME      := polarfec.dll
EXE         := .exe
UNFIT_TESTS := realtime threads host load stack # windows_test.c stands in for these

ifeq ($(origin AR),default)
AR := $(shell $(CC) -print-prog-name=ar)
endif

# The DLL exports the public functions alone, and needs no DLL of MinGW's. Go leaves out its own
# list of exports only if it sees --export-all-symbols, which the next flag then undoes.
EXPORTS := $(BUILD)/obj/polarfec.def
SHARED_LDFLAGS = -static '$(abspath $(EXPORTS))' -Wl,--export-all-symbols -Wl,--exclude-all-symbols \
	'-Wl,--out-implib,$(abspath $(BUILD))/libpolarfec.dll.a'

.PHONY: $(EXPORTS)
lib: $(EXPORTS)
$(EXPORTS): include/polarfec.h $(if $(GO_TAGS),capi/bridge.c)
	@mkdir -p $(@D)
	@{ echo 'LIBRARY $(SONAME)'; echo EXPORTS; sed -n 's/^[a-z].*[ *]\(polarfec_[a-z0-9_]*\)(.*/\1/p' $^; } > $@

link_static = cp $(PARTS) $(1)

# One import library, under the names that MinGW and Visual C++ look for.
define install_shared
install $(SHARED) '$(DESTDIR)$(BINDIR)'
install -m 644 $(BUILD)/libpolarfec.dll.a '$(DESTDIR)$(LIBDIR)'
install -m 644 $(BUILD)/libpolarfec.dll.a '$(DESTDIR)$(LIBDIR)/polarfec.lib'
endef

# A test then needs no DLL but ours.
$(BUILD)/test/%: C_LIBS = -static $(BUILD)/libpolarfec.dll.a
