# The tests, the static checks and the benchmarks.

.PHONY: check check-code check-sanitized check-slurm check-newest compile-newest check-syntax lint \
	lint-format lint-shell lint-manual lint-layers bench

UNITS := $(patsubst tests/unit/%.c,$(BUILD)/unit/%,$(wildcard tests/unit/*.c))
CODE_TESTS = $(UNITS) $(wildcard tests/tools/*.bats)
RUN_TESTS = @BUILD=$(call quote,$(abspath $(BUILD))) tests/run

$(UNITS): LDLIBS += -lcmocka
$(UNITS): $(BUILD)/unit/%: $(BUILD)/obj/tests/unit/%.o $(LIB)
	$(call build_step,$(LINK))

define CHECK_HELP

  make check            run the tests
  make lint             check and analyse the code, the scripts and the manual
  make bench            time the tools beside their baselines
  make check-sanitized  run the tests of the code under the sanitizers
  make check-newest     run the tests with the newest gcc, libmatio and gnuplot
  make compile-newest   only see that the code compiles with those
  make check-slurm      run a sweep through a real Slurm, as root
  make fuzz             try the readers on random input
endef

check: all $(UNITS)
	@$(call conclude,Running the tests.)
	$(RUN_TESTS) $(CODE_TESTS) $(wildcard tests/project/*.bats tests/studies/*.bats)

# These are sweeps over values, and take too long under the sanitizers.
SWEEPS := $(patsubst %,tests/tools/%.bats,options reference simulate-accuracy)

check-code: all $(UNITS)
	$(RUN_TESTS) $(filter-out $(if $(SANITIZED),$(SWEEPS)),$(CODE_TESTS))

# The sanitizers' reports need only the line numbers of -g1, which compiles faster than -g.
check-sanitized:
	@SANITIZED=1 $(MAKE) --no-print-directory BUILD=$(BUILD)/sanitized check-code \
		CFLAGS='-O2 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all'

check-slurm: all
	$(RUN_TESTS) $(wildcard tests/slurm/*.bats)

# The newest compiler, libraries and gnuplot are kept in NEWEST; remove it to get newer ones. That
# compiler does not see the system's libraries. Of gnuplot's folder only gnuplot is put on PATH.
NEWEST := $(BUILD)/newest
NEWEST_PREFIX = $(abspath $(NEWEST))/compiler
MAKE_NEWEST = $(MAKE) --no-print-directory BUILD=$(NEWEST) CC=$(NEWEST_PREFIX)/bin/gcc \
	CPPFLAGS='-isystem $(NEWEST_PREFIX)/include' \
	LDFLAGS='-L$(NEWEST_PREFIX)/lib -Wl,-rpath,$(NEWEST_PREFIX)/lib'

$(NEWEST)/compiler.ok: tests/install-newest
	@tests/install-newest $(call quote,$(NEWEST_PREFIX)) gcc libmatio mpfr gmp fftw cmocka && touch $@

$(NEWEST)/plotter.ok: tests/install-newest | $(NEWEST)/compiler.ok
	@tests/install-newest $(call quote,$(abspath $(NEWEST))/plotter) gnuplot
	@mkdir -p $(NEWEST)/path && ln -sf ../plotter/bin/gnuplot $(NEWEST)/path && touch $@

check-newest: $(NEWEST)/compiler.ok $(NEWEST)/plotter.ok | $(AFTER_DEPS)
	@+PATH=$(abspath $(NEWEST))/path:$$PATH $(MAKE_NEWEST) check

compile-newest: $(NEWEST)/compiler.ok
	@+$(MAKE_NEWEST) check-syntax

# This finds what a compiler rejects or warns of before it optimises, in a small part of the time.
# The tests must suit cmocka 1 too, so they keep the names that cmocka 2 deprecates.
check-syntax:
	@$(COMPILE) -Werror -fsyntax-only $(filter-out tests/%,$(filter %.c,$(C_FILES)))
	@$(COMPILE) -Werror -Wno-deprecated-declarations -fsyntax-only $(filter tests/%.c,$(C_FILES))

# The baselines in tests/bench/baseline stay as they were given.
C_FILES := $(LIB_FILES) $(wildcard tools/*.c tests/*/*.[ch])
SHELL_FILES = $(wildcard tests/*/*.bats tests/*/*.bash) \
	$(shell grep -rlE '^#!.*(/| )(ba)?sh$$' $(wildcard .ci) pipelines tests)

# A file is analysed again when it has changed, or a header that it includes.
ANALYSED := $(patsubst %,$(BUILD)/lint/%.ok,$(filter %.c,$(C_FILES)))
$(ANALYSED:.ok=.d): ;
-include $(wildcard $(ANALYSED:.ok=.d))

lint: lint-format lint-shell lint-manual lint-layers $(ANALYSED)

lint-format: | $(AFTER_DEPS)
	@clang-format --dry-run --Werror $(C_FILES)

lint-layers:
	@tests/lint-layers

lint-shell: | $(AFTER_DEPS)
	@shellcheck -x -P SCRIPTDIR $(sort $(SHELL_FILES))

# Our own pages need not be installed; tests/project/manual.bats checks the references to them.
lint-manual: | $(AFTER_DEPS)
	@mandoc -Tlint -Wwarning $(MANUAL)
	@! { mandoc -Tlint $(MANUAL) 2>/dev/null || true; } | grep -v 'referenced manual not found'

# The analyser follows the paths through a function until this budget is spent. Three times as much
# is its default, which takes more than twice as long.
ANALYSIS_BUDGET := -Xclang -analyzer-config -Xclang max-nodes=75000

$(BUILD)/lint/%.ok: % .clang-tidy Makefile | $(AFTER_DEPS)
	@mkdir -p $(@D) && $(COMPILE) -Werror -fsyntax-only -MMD -MP -MT $@ -MF $(@:.ok=.d) $<
	@clang-tidy --quiet $< -- $(LANGUAGE) $(ANALYSIS_BUDGET) \
		2> >(grep -v 'warnings\? generated' >&2)
	@touch $@

$(BUILD)/bench/arb-%: tests/bench/baseline/arb-%.c tests/arb-flags | $(AFTER_DEPS)
	@mkdir -p $(@D)
	flags=$$(CC=$(call quote,$(CC) $(CPPFLAGS) $(LDFLAGS)) tests/arb-flags) && \
		$(CC) $(CPPFLAGS) $(LDFLAGS) -O2 -o $@ $< $$flags

# BENCH names the parts to run; the default is all.
bench: all $(BUILD)/bench/arb-care $(BUILD)/bench/arb-algebra
	@BUILD=$(call quote,$(abspath $(BUILD))) tests/bench/run $(BENCH)

include tests/fuzz/fuzz.mk
