# macOS. Its own make is version 3.81, so no Makefile here may need a later one.
TARGET_OS   := darwin
SONAME      := libpolarfec.0.dylib
LINK_NAME   := libpolarfec.dylib
RPATH       := -Wl,-rpath,@loader_path/..
UNFIT_TESTS := windows realtime threads host load # these are about Linux's signals and loader

# The oldest release that Go supports.
export MACOSX_DEPLOYMENT_TARGET ?= 12.0

# Zig's linker ignores the list of exports.
SHARED_LDFLAGS = -Wl,-install_name,@rpath/$(SONAME) -Wl,-current_version,$(LIB_VERSION) \
	'-Wl,-exported_symbols_list,$(CURDIR)/capi/system/darwin.exports'

link_static = cp $(PARTS) $(1)

define install_shared
install $(SHARED) '$(DESTDIR)$(LIBDIR)'
ln -sf $(SONAME) '$(DESTDIR)$(LIBDIR)/libpolarfec.dylib'
endef
