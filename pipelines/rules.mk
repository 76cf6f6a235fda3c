# Turns the variables that notation.mk describes into rules.

SHELL := bash
.SHELLFLAGS := -o pipefail -c
.DELETE_ON_ERROR:

STREAMS := $(BUILD)/streams
PICTURES := $(BUILD)/figures
SCRIPTS := $(PIPELINES)/scripts

quote = '$(subst ','\'',$1)'
same = $(and $(findstring $1,$2),$(findstring $2,$1))

# make -j spreads the work over the cores, so each tool takes one.
IN_STREAMS = cd $(STREAMS) && export LC_ALL=C VS_THREADS=$(or $(VS_THREADS),1) \
	PATH=$(call quote,$(abspath $(BIN))):$(call quote,$(abspath $(SCRIPTS))):"$$PATH"

# Expanding the figures' data and the commands defines the designs and sweeps they mention.
named_like_files = $(filter %.vs %.tsv %.txt,$(.VARIABLES))
$(foreach name,$(addsuffix .data,$(FIGURES) $(STUDIES)) $(named_like_files), \
	$(eval $(name) := $$($(name))))
PRODUCTS := $(sort $(named_like_files))

# The words of a command, without the shell's punctuation.
open := (
close := )
words_of = $(subst ', ,$(subst ", ,$(subst |, ,$(subst <, ,$(subst ;, ,$(subst \
	$(open), ,$(subst $(close), ,$1)))))))
HELPERS := $(notdir $(wildcard $(SCRIPTS)/*))
prerequisites = $(addprefix $(STREAMS)/,$(filter $(PRODUCTS),$1)) \
	$(addprefix $(BIN)/,$(filter vs-%,$(filter-out $(PRODUCTS),$1))) \
	$(addprefix $(SCRIPTS)/,$(filter $(HELPERS),$1))

# $(call changed,FILE,TEXT): FILE.cmd holds the text that FILE was made from. If that is not TEXT,
# FILE is out of date.
.PHONY: CHANGED
changed = $(if $(call same,$(strip $(file <$1.cmd)),$(strip $2)),,CHANGED)

# A file takes its name only when it is whole. RUN, such as srun, starts the command.
define product_rule
$(STREAMS)/$1: $(call prerequisites,$(call words_of,$($1))) $(call changed,$(STREAMS)/$1,$($1))
endef
$(foreach name,$(PRODUCTS),$(eval $(call product_rule,$(name))))

$(addprefix $(STREAMS)/,$(PRODUCTS)): $(STREAMS)/%:
	@mkdir -p $(@D) && rm -f $@ $@.cmd && printf '%s\n' $(call quote,$($*) > $*)
	@$(IN_STREAMS) && trap 'rm -f $*.part' EXIT && \
		$(RUN) bash -o pipefail -c $(call quote,$($*)) < /dev/null > $*.part && \
		printf '%s\n' $(call quote,$($*)) > $*.cmd && mv $*.part $*

# A figure's script stands beside the study that names it, and runs among the streams.
script_of = $(firstword $(wildcard $(addsuffix $1.gp,$(PIPELINES)/figures/ $(PIPELINES)/studies/ \
	$(dir $(STUDY)))) $1.gp)

define figure_rule
.PHONY: $1
$1: $(PICTURES)/$1.png $(PICTURES)/$1.pdf
$(foreach type,png pdf,$(PICTURES)/$1.$(type): $(call script_of,$1) $(PIPELINES)/style.gp \
	$(addprefix $(STREAMS)/,$($1.data)) $(call changed,$(STREAMS)/$1.$(type),$1 $($1.data))
)
endef
$(foreach name,$(FIGURES) $(STUDIES),$(eval $(call figure_rule,$(name))))

# The script finds the list of its files in `data`, and the kind of picture in `format`.
define draw
@mkdir -p $(@D) $(STREAMS) && echo $(call quote,gnuplot $(call script_of,$(basename $(@F))) > $@)
@trap 'rm -f $@.part' EXIT && (cd $(STREAMS) && \
	VS_FORMAT=$(subst .,,$(suffix $@)) VS_DATA=$(call quote,$(strip $($(basename $(@F)).data))) \
	gnuplot $(call quote,$(abspath $(PIPELINES)/style.gp)) \
	$(call quote,$(abspath $(call script_of,$(basename $(@F)))))) > $@.part && \
	echo $(call quote,$(basename $(@F)) $($(basename $(@F)).data)) > $(STREAMS)/$(@F).cmd && \
	mv $@.part $@
endef

$(foreach type,png pdf,$(patsubst %,$(PICTURES)/%.$(type),$(FIGURES) $(STUDIES))): | $(AFTER_DEPS)
	$(draw)
