# `make fuzz` runs libFuzzer on each of the readers. An input that fails is left in $(BUILD)/fuzz;
# once the fault is fixed it belongs in tests/fuzz/corpus, which `make check` replays.

FUZZ_SECONDS ?= 600
FUZZ_CC ?= clang
FUZZ_FLAGS := -O1 -g -pthread -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all
FUZZ_LAYERS := base arith numerics/eigen io calc
FUZZ_SOURCES := $(filter $(foreach layer,$(FUZZ_LAYERS),lib/$(layer)/%),$(LIB_SOURCES))
FUZZ_OBJECTS := $(FUZZ_SOURCES:%.c=$(BUILD)/fuzz/obj/%.o)
FUZZ_RUNS := fuzz-stream fuzz-table fuzz-expression fuzz-npy fuzz-matfile fuzz-calc

.PHONY: fuzz $(FUZZ_RUNS)
fuzz: $(FUZZ_RUNS)

$(BUILD)/fuzz/obj/%.o: %.c tests/fuzz/fuzz.mk
	@mkdir -p $(@D)
	$(FUZZ_CC) $(LANGUAGE) $(FUZZ_FLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/fuzz/bin/%: $(BUILD)/fuzz/obj/tests/fuzz/%.o $(FUZZ_OBJECTS)
	@mkdir -p $(@D)
	$(FUZZ_CC) $(FUZZ_FLAGS) -o $@ $^ $(LIBRARIES)

$(FUZZ_RUNS): fuzz-%: $(BUILD)/fuzz/bin/%
	@mkdir -p $(BUILD)/fuzz/corpus/$*
	$< -max_total_time=$(FUZZ_SECONDS) -max_len=2048 -timeout=10 -print_final_stats=1 \
		-artifact_prefix=$(BUILD)/fuzz/$*- $(BUILD)/fuzz/corpus/$* tests/fuzz/corpus/$*

-include $(wildcard $(FUZZ_OBJECTS:.o=.d) $(BUILD)/fuzz/obj/tests/fuzz/*.d)
