# Turns the variables that notation.mk describes into rules.

SHELL := bash
.SHELLFLAGS := -o pipefail -c
.DELETE_ON_ERROR:

# A point that fails leaves the other points of a sweep to finish.
MAKEFLAGS += --keep-going

# Pictures in UNLISTED are made only by name, and stay out of the gallery.
DRAWN := $(FIGURES) $(STUDIES) $(UNLISTED)

quote = '$(subst ','\'',$1)'
same = $(and $(findstring $1,$2),$(findstring $2,$1))

# make -j spreads the work over the cores, so each tool takes one.
IN_STREAMS = cd $(STREAMS) && export LC_ALL=C VS_THREADS=$(or $(VS_THREADS),1) \
	PATH=$(call quote,$(abspath $(BIN))):$(call quote,$(abspath $(SCRIPTS))):"$$PATH"

# Expanding the figures' data and the commands defines the designs and sweeps they mention.
named_like_files = $(filter %.vs %.tsv %.txt,$(.VARIABLES))
$(foreach name,$(addsuffix .data,$(DRAWN)) $(named_like_files), \
	$(eval $(name) := $$($(name))))
PRODUCTS := $(sort $(named_like_files))

# The words of a command, without the shell's punctuation.
open := (
close := )
words_of = $(subst ', ,$(subst ", ,$(subst |, ,$(subst <, ,$(subst ;, ,$(subst \
	$(open), ,$(subst $(close), ,$1)))))))
HELPERS := $(notdir $(wildcard $(SCRIPTS)/*))

# SCRIPT:TOOL for each tool that a script runs.
HELPER_TOOLS := $(filter $(addprefix %:,$(TOOLS) $(notdir $(wildcard $(BIN)/vs-*))),$(shell \
	cd $(SCRIPTS) && awk '$$1 !~ /^\043/ { n = split($$0, word, /[^a-z-]+/); \
		while (n) if (word[n--] ~ /^vs-/) print FILENAME ":" word[n + 1] }' $(HELPERS) < /dev/null))
tools_of = $(foreach script,$1,$(patsubst $(script):%,%,$(filter $(script):%,$(HELPER_TOOLS))))

prerequisites = $(addprefix $(STREAMS)/,$(filter $(PRODUCTS),$1)) \
	$(addprefix $(BIN)/,$(filter vs-%,$(filter-out $(PRODUCTS),$1))) \
	$(addprefix $(BIN)/,$(call tools_of,$(filter $(HELPERS),$1))) \
	$(addprefix $(SCRIPTS)/,$(filter $(HELPERS),$1)) \
	$(wildcard $(filter-out / /dev/%,$(filter /%,$(subst =, ,$1))))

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
STUDY_FOLDERS := $(PIPELINES)/figures/ $(PIPELINES)/studies/ $(dir $(STUDY))
LOAD_PATH := $(subst : ,:,$(foreach folder,$(STUDY_FOLDERS),$(abspath $(folder)):))
beside_studies = $(firstword $(wildcard $(addsuffix $1,$(STUDY_FOLDERS))) $1)
script_of = $(call beside_studies,$1.gp)

define figure_rule
.PHONY: $1
$1: $(PICTURES)/$1.png $(PICTURES)/$1.pdf
$(foreach type,png pdf,$(PICTURES)/$1.$(type): $(call script_of,$1) $(PIPELINES)/style.gp \
	$(foreach file,$($1.loads),$(call beside_studies,$(file))) \
	$(addprefix $(STREAMS)/,$($1.data)) $(call changed,$(STREAMS)/$1.$(type),$1 $($1.data))
)
endef
$(foreach name,$(DRAWN),$(eval $(call figure_rule,$(name))))

# The script finds the list of its files in `data`, and the kind of picture in `format`.
define draw
@mkdir -p $(@D) $(STREAMS) && echo $(call quote,gnuplot $(call script_of,$(basename $(@F))) > $@)
@trap 'rm -f $@.part' EXIT && (cd $(STREAMS) && \
	VS_FORMAT=$(subst .,,$(suffix $@)) VS_DATA=$(call quote,$(strip $($(basename $(@F)).data))) \
	GNUPLOT_LIB=$(call quote,$(LOAD_PATH)) \
	gnuplot $(call quote,$(abspath $(PIPELINES)/style.gp)) \
	$(call quote,$(abspath $(call script_of,$(basename $(@F)))))) > $@.part && \
	echo $(call quote,$(basename $(@F)) $($(basename $(@F)).data)) > $(STREAMS)/$(@F).cmd && \
	mv $@.part $@
endef

$(foreach type,png pdf,$(patsubst %,$(PICTURES)/%.$(type),$(DRAWN))): | $(AFTER_DEPS)
	$(draw)
