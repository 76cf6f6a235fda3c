# Builds, tests and installs the tools. The studies are in pipelines/, the checks in tests/.

VERSION = $(shell sed -n 's/^.define VERSION "\(.*\)".*/\1/p' lib/ui/cli/cli.c)
PACKAGE := vortex-sheet
PREFIX ?= /usr/local
BUILD := build

CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wcast-qual -Wvla -Wformat=2 -Wno-format-nonliteral -Wundef \
	-Wno-missing-field-initializers
LANGUAGE := -std=c11 -D_GNU_SOURCE -Ilib
COMPILE = $(CC) $(LANGUAGE) -pthread -fopenmp-simd -fno-math-errno -fno-trapping-math $(WARNINGS) $(CPPFLAGS) $(CFLAGS)
LIBRARIES := -lmpfr -lgmp -lfftw3 -lm -ldl
LINK = $(CC) -pthread $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES) $(LDLIBS)

# These options would make the digits wrong. On a link, some also turn subnormal numbers into zero.
# lib/base/ieee.c catches those that reach the compiler in another way.
UNSAFE_MATH := $(filter -Ofast -ffast-math -funsafe-math-optimizations -fassociative-math \
	-freciprocal-math -ffinite-math-only -fno-signed-zeros -fno-honor-nans -fno-honor-infinities \
	-fapprox-func -ffp-model=fast -ffp-model=aggressive -mdaz-ftz, \
	$(CC) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS))
ifneq ($(and $(UNSAFE_MATH),$(filter-out clean uninstall help,$(or $(MAKECMDGOALS),all))),)
$(error $(UNSAFE_MATH) would make the digits wrong; build without -ffast-math and its parts)
endif

LIB_FILES := $(sort $(shell find lib -name '*.[ch]'))
LIB_SOURCES := $(filter %.c,$(LIB_FILES))
LIB := $(BUILD)/libvs.a
TOOLS := $(patsubst tools/%.c,%,$(wildcard tools/*.c))
PROGRAMS := $(TOOLS:%=$(BUILD)/bin/%)

.DELETE_ON_ERROR:
.PHONY: all clean deps install uninstall dist

# The everyday targets show a progress line in place of their commands, unless V=1.
GOALS := $(or $(MAKECMDGOALS),all)
BRIEF := $(if $(filter 1,$(V)),,$(filter all figures studies claims check install,$(GOALS)))

all: $(PROGRAMS)
	@$(if $(filter-out all deps,$(GOALS)),,$(call conclude,The tools are in $(BUILD)/bin.))

# $(call build_step,COMMAND) is a recipe that makes the target's folder and runs the command.
build_step = @$(call announce,$@,$1) && mkdir -p $(@D) && $1

# With `make -j deps check`, nothing is compiled until the packages are there.
AFTER_DEPS := $(filter deps,$(MAKECMDGOALS))

$(BUILD)/obj/%.o: %.c Makefile | $(AFTER_DEPS)
	$(call build_step,$(COMPILE) -MMD -MP -c -o $@ $<)

# The vector kernels may fuse multiplications and additions.
$(BUILD)/obj/%_avx2.o $(BUILD)/obj/%_avx512.o $(BUILD)/obj/%_portable.o: COMPILE += -ffp-contract=fast

# libmatio is optional, and is loaded only to read a MAT file. MATIO is its run-time name, which is
# looked up again after `make deps`; `make MATIO=` builds without it. The stamp rebuilds the reader
# when the library comes or goes.
MATIO = $(shell LC_ALL=C objdump -p "$$($(CC) -print-file-name=libmatio.so)" 2>/dev/null | \
	sed -n 's/^ *SONAME *//p')
MATIO_AT_START := $(MATIO)
MATIO_STAMP := $(BUILD)/obj/matio-is-$(MATIO_AT_START)
MATIO_READER := $(BUILD)/obj/lib/io/binary/matfile.o

$(MATIO_READER): COMPILE += $(or $(MATIO:%=-DMATIO_LIBRARY='"%"'),-DWITHOUT_MATIO)
$(MATIO_READER): $(MATIO_STAMP) $(if $(MATIO_AT_START),,$(AFTER_DEPS))

$(MATIO_STAMP):
	@mkdir -p $(@D) && rm -f $(@D)/matio-is-* && touch $@

$(LIB): $(LIB_SOURCES:%.c=$(BUILD)/obj/%.o)
	$(call build_step,rm -f $@ && $(AR) rcs $@ $^)

$(PROGRAMS): $(BUILD)/bin/%: $(BUILD)/obj/tools/%.o $(LIB)
	$(call build_step,$(LINK))

# The empty rule spares make a search for ways to remake each of these files.
HEADER_LISTS := $(wildcard $(LIB_SOURCES:%.c=$(BUILD)/obj/%.d) $(BUILD)/obj/tools/*.d $(BUILD)/obj/tests/*/*.d)
$(HEADER_LISTS): ;
-include $(HEADER_LISTS)

BIN := $(BUILD)/bin
include pipelines/Makefile
include tests/tests.mk

# The first command that a new user types should leave every tool ready.
figures: all
	@$(call conclude,The tools are in $(BUILD)/bin$(comma) and the figures in $(GALLERY).)
studies: all
	@$(call conclude,The studies are in $(GALLERY).)

define BUILD_HELP

  make                  build the tools in $(BUILD)/bin
  make deps TARGET      first install the packages that TARGET needs
  make install          install the tools, the manual and these rules
  make uninstall        remove that installation
  make dist             pack the source as a tarball
  make clean            remove all that was made
endef

define BUILD_VARIABLES

  V=1                   show each command in place of the progress line
  PREFIX=FOLDER         install there, instead of in /usr/local
  DESTDIR=FOLDER        stage the installation there, as for a package
endef

deps:
	@tests/install-deps $(MAKECMDGOALS)

SHARE := share/$(PACKAGE)
BASH_COMPLETIONS := share/bash-completion/completions
ZSH_COMPLETIONS := share/zsh/site-functions
COMPLETIONS := $(TOOLS:%=$(BASH_COMPLETIONS)/%) $(TOOLS:%=$(ZSH_COMPLETIONS)/_%)
MANUAL := $(wildcard man/*.[0-9])
manual_path = share/man/man$(subst .,,$(suffix $1))/$(notdir $1)
# Not every shell expands the tilde of PREFIX=~/.local.
TO = $(call quote,$(DESTDIR)$(if $(filter ~ ~/%,$(firstword $(PREFIX))),$(subst ^~,$(HOME),^$(PREFIX)),$(PREFIX)))

ifneq ($(BRIEF),)
.SILENT: install
endif

install: all
	@$(call conclude,Installing in $(DESTDIR)$(PREFIX).)
	install -d $(TO)/bin $(TO)/$(SHARE) $(addprefix $(TO)/share/man/man,1 5 7)
	install -m 755 $(PROGRAMS) $(TO)/bin
	$(foreach page,$(MANUAL),install -m 644 $(page) $(TO)/$(call manual_path,$(page)) &&) true
	install -d $(TO)/$(BASH_COMPLETIONS) $(TO)/$(ZSH_COMPLETIONS)
	for tool in $(TOOLS); do \
		$(BIN)/$$tool --completion bash >$(TO)/$(BASH_COMPLETIONS)/$$tool && \
		$(BIN)/$$tool --completion zsh >$(TO)/$(ZSH_COMPLETIONS)/_$$tool || exit; \
	done
	chmod 644 $(addprefix $(TO)/,$(COMPLETIONS))
	rm -rf $(TO)/$(SHARE)/pipelines
	cp -R pipelines $(TO)/$(SHARE)
	chmod -R a+rX $(TO)/$(SHARE)

uninstall:
	rm -f $(addprefix $(TO)/,$(TOOLS:%=bin/%) $(COMPLETIONS) $(foreach page,$(MANUAL),$(call manual_path,$(page))))
	rm -rf $(TO)/$(SHARE)

RELEASE = $(PACKAGE)-$(VERSION)
SHIPPED := Makefile README.md tools lib pipelines tests man .clang-format .clang-tidy .github

dist:
	rm -rf $(BUILD)/$(RELEASE) && mkdir -p $(BUILD)/$(RELEASE)
	cp -R $(SHIPPED) $(BUILD)/$(RELEASE)
	tar -C $(BUILD) -czf $(BUILD)/$(RELEASE).tar.gz $(RELEASE)
	rm -rf $(BUILD)/$(RELEASE)

clean:
	rm -rf $(BUILD)
