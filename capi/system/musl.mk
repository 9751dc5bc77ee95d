# Linux with musl. A program can link either library, but cannot dlopen one: the Go runtime needs
# thread-local storage of the initial-exec kind, which musl gives out only when a program starts.
include capi/system/linux.mk

UNFIT_TESTS += load realtime # the second counts allocations through glibc

# musl.c starts the runtime, in place of the constructor that musl.ld takes away.
ALL_PARTS += --script=capi/system/musl.ld $(BUILD)/obj/musl.o
SHARED_LDFLAGS += '-Wl,--script=$(CURDIR)/capi/system/musl.ld' '$(abspath $(BUILD))/obj/musl.o'
lib static: $(BUILD)/obj/musl.o

$(BUILD)/obj/musl.o: capi/system/musl.c
	@mkdir -p $(@D)
	$(CC) -std=gnu11 -O2 -fPIC -Wall -Wextra $(CFLAGS) -c $< -o $@
