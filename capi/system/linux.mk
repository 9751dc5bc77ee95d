# Linux with glibc.
TARGET_OS   := linux
SONAME      := libpolarfec.so.0
LINK_NAME   := libpolarfec.so
RPATH       := -Wl,-rpath,'$$ORIGIN/..'
UNFIT_TESTS := windows
TARGET_LD   ?= $(shell $(CC) -print-prog-name=ld)
OBJCOPY     ?= $(shell $(CC) -print-prog-name=objcopy)

# The runtime's threads never stop, so whatever holds its code must never be unloaded.
SYSTEM_LIBS := -lpthread -lm -Wl,-z,nodelete

# main.go asks for --wrap=pthread_create. With -z now, no first call goes through the dynamic linker.
SHARED_LDFLAGS = -Wl,-soname,$(SONAME),-z,now,-z,relro,-z,noexecstack,-z,nodelete \
	-Wl,-Bsymbolic '-Wl,--version-script=$(CURDIR)/capi/exports.map'

# system_linux.c explains the wrapping, and why the order of the objects matters.
ALL_PARTS = --wrap=pthread_create --whole-archive $(PARTS) --no-whole-archive

# The archive holds one object. That fixes the order of its constructors, and lets the runtime's
# symbols be local, so that they cannot clash with those of another Go archive. Go's code keeps
# a section of its own: it has no mapping symbols, and GNU ld for arm64 crashes on a mixed section.
define link_static
$(TARGET_LD) -r -d --unique=.text $(ALL_PARTS) -o $(BUILD)/obj/polarfec.o
$(OBJCOPY) --wildcard --keep-global-symbol='polarfec_*' $(BUILD)/obj/polarfec.o
$(AR) rcs $(1) $(BUILD)/obj/polarfec.o
endef

define install_shared
install $(SHARED) '$(DESTDIR)$(LIBDIR)/libpolarfec.so.$(LIB_VERSION)'
ln -sf libpolarfec.so.$(LIB_VERSION) '$(DESTDIR)$(LIBDIR)/$(SONAME)'
ln -sf $(SONAME) '$(DESTDIR)$(LIBDIR)/libpolarfec.so'
endef
