# Builds, tests and installs the tools. The studies are in pipelines/, the checks in tests/.

VERSION := $(shell sed -n 's/^.define VERSION "\(.*\)".*/\1/p' lib/cli/cli.c)
PACKAGE := vortex-sheet
PREFIX ?= /usr/local
BUILD := build

CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wcast-qual -Wvla -Wformat=2 -Wno-format-nonliteral -Wundef \
	-Wno-missing-field-initializers
LANGUAGE := -std=c11 -D_GNU_SOURCE -Ilib
COMPILE = $(CC) $(LANGUAGE) -pthread -fopenmp-simd -fno-math-errno -fno-trapping-math $(WARNINGS) $(CPPFLAGS) $(CFLAGS)
LIBRARIES := -lmpfr -lgmp -lfftw3 -lm
LINK = $(CC) -pthread $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES) $(LDLIBS)

LIB_SOURCES := $(wildcard lib/*/*.c lib/*/*/*.c)
LIB := $(BUILD)/libvs.a
TOOLS := $(patsubst tools/%.c,%,$(wildcard tools/*.c))
PROGRAMS := $(TOOLS:%=$(BUILD)/bin/%)

.DELETE_ON_ERROR:
.PHONY: all clean deps install uninstall dist

all: $(PROGRAMS)

# With `make -j deps check`, nothing is compiled until the packages are there.
AFTER_DEPS := $(filter deps,$(MAKECMDGOALS))

$(BUILD)/obj/%.o: %.c Makefile | $(AFTER_DEPS)
	@mkdir -p $(@D)
	$(COMPILE) -MMD -MP -c -o $@ $<

# The vector kernels may fuse multiplications and additions.
$(BUILD)/obj/%_avx2.o $(BUILD)/obj/%_avx512.o $(BUILD)/obj/%_portable.o: COMPILE += -ffp-contract=fast

$(LIB): $(LIB_SOURCES:%.c=$(BUILD)/obj/%.o)
	rm -f $@
	$(AR) rcs $@ $^

$(PROGRAMS): $(BUILD)/bin/%: $(BUILD)/obj/tools/%.o $(LIB)
	@mkdir -p $(@D)
	$(LINK)

-include $(wildcard $(BUILD)/obj/*/*.d $(BUILD)/obj/*/*/*.d $(BUILD)/obj/*/*/*/*.d)

BIN := $(BUILD)/bin
include pipelines/Makefile
include tests/tests.mk

deps:
	@tests/install-deps $(MAKECMDGOALS)

SHARE := share/$(PACKAGE)
MANUAL := $(wildcard man/*.[0-9])
manual_path = share/man/man$(subst .,,$(suffix $1))/$(notdir $1)
TO = $(call quote,$(DESTDIR)$(PREFIX))

install: all
	install -d $(TO)/bin $(TO)/$(SHARE) $(addprefix $(TO)/share/man/man,1 5 7)
	install -m 755 $(PROGRAMS) $(TO)/bin
	$(foreach page,$(MANUAL),install -m 644 $(page) $(TO)/$(call manual_path,$(page)) &&) true
	rm -rf $(TO)/$(SHARE)/pipelines
	cp -R pipelines $(TO)/$(SHARE)
	chmod -R a+rX $(TO)/$(SHARE)

uninstall:
	rm -f $(addprefix $(TO)/,$(TOOLS:%=bin/%) $(foreach page,$(MANUAL),$(call manual_path,$(page))))
	rm -rf $(TO)/$(SHARE)

RELEASE := $(PACKAGE)-$(VERSION)
SHIPPED := Makefile README.md tools lib pipelines tests man .clang-format .clang-tidy .github

dist:
	rm -rf $(BUILD)/$(RELEASE) && mkdir -p $(BUILD)/$(RELEASE)
	cp -R $(SHIPPED) $(BUILD)/$(RELEASE)
	tar -C $(BUILD) -czf $(BUILD)/$(RELEASE).tar.gz $(RELEASE)
	rm -rf $(BUILD)/$(RELEASE)

clean:
	rm -rf $(BUILD)
