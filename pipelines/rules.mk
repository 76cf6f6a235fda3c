# Turns the variables that notation.mk describes into rules: first for the files that commands write,
# and then for the pictures.

SHELL := bash
.SHELLFLAGS := -o pipefail -c
.DELETE_ON_ERROR:

# A point that fails leaves the other points of a sweep to finish.
MAKEFLAGS += --keep-going

# Pictures in UNLISTED are made only by name, and stay out of the gallery.
DRAWN := $(FIGURES) $(STUDIES) $(UNLISTED)

# $(call quote,TEXT) is TEXT as one word of the shell.
quote = '$(subst ','\'',$1)'

# make -j spreads the work over the cores, so each tool takes one.
IN_STREAMS = cd $(STREAMS) && export LC_ALL=C VS_THREADS=$(or $(VS_THREADS),1) \
	PATH=$(call quote,$(abspath $(BIN))):$(call quote,$(abspath $(SCRIPTS))):"$$PATH"

# Step 1: find the products, which are the variables named like files.
#
# $(call design,...) and $(call sweep,...) define further products as they are expanded. So each
# figure's data and each command is expanded once, by NAME := $(NAME), before the list is taken.
named_like_files = $(filter %.vs %.tsv %.txt,$(.VARIABLES))
expand_now = $(eval $1 := $$($1))
$(foreach name,$(addsuffix .data,$(DRAWN)) $(named_like_files),$(call expand_now,$(name)))
PRODUCTS := $(sort $(named_like_files))

# Step 2: cut a command into words. The shell's syntax is not parsed. Each punctuation mark just
# becomes a space, so that
#
#     cat <(sheet-curves <run.vs)|vs-pack A=/data/a.csv
#
# has the words cat, sheet-curves, run.vs, vs-pack and A=/data/a.csv.
SHELL_PUNCTUATION := ' " | < ; ( )
words_of = $(call blank_out,$(SHELL_PUNCTUATION),$1)

# $(call blank_out,MARKS,TEXT) replaces the first mark, and calls itself for the others.
blank_out = $(if $1,$(call blank_out,$(call but_first,$1),$(subst $(firstword $1), ,$2)),$2)
but_first = $(wordlist 2,$(words $1),$1)

# Step 3: find the tools that each of our scripts runs. The awk program prints a pair such as
# sheet-curves:vs-show for each word that begins with vs-, except on comment lines (\043 is the
# comment sign, which make would take for its own). Pairs that name no tool are then dropped.
SCRIPT_NAMES := $(notdir $(wildcard $(SCRIPTS)/*))
TOOL_NAMES := $(TOOLS) $(notdir $(wildcard $(BIN)/vs-*))
PRINT_MENTIONS := $$1 !~ /^\043/ { \
	count = split($$0, word, /[^a-z-]+/); \
	for (k = count; k > 0; k--) if (word[k] ~ /^vs-/) print FILENAME ":" word[k] }
MENTIONS := $(shell cd $(SCRIPTS) && awk '$(PRINT_MENTIONS)' $(SCRIPT_NAMES) < /dev/null)
SCRIPT_TOOLS := $(filter $(addprefix %:,$(TOOL_NAMES)),$(MENTIONS))
tools_of_script = $(patsubst $1:%,%,$(filter $1:%,$(SCRIPT_TOOLS)))

# Step 4: pick the prerequisites out of the words, and ignore the other words, such as cat. On the
# right is what each function finds in the example.
#
#     products_in       run.vs
#     tools_in          vs-pack
#     script_tools_in   vs-show, which sheet-curves runs
#     scripts_in        sheet-curves
#     full_paths_in     /data/a.csv, if that file exists
products_in = $(filter $(PRODUCTS),$1)
tools_in = $(filter vs-%,$(filter-out $(PRODUCTS),$1))
script_tools_in = $(foreach script,$(call scripts_in,$1),$(call tools_of_script,$(script)))
scripts_in = $(filter $(SCRIPT_NAMES),$1)
full_paths_in = $(wildcard $(filter-out / /dev/%,$(filter /%,$(subst =, ,$1))))

prerequisites = $(addprefix $(STREAMS)/,$(call products_in,$1)) \
	$(addprefix $(BIN)/,$(call tools_in,$1) $(call script_tools_in,$1)) \
	$(addprefix $(SCRIPTS)/,$(call scripts_in,$1)) \
	$(call full_paths_in,$1)

# Step 5: notice a changed command, which no file's date shows. FILE.cmd holds the text that FILE
# was made from. If that is not TEXT, $(call changed,FILE,TEXT) is a prerequisite that is always out
# of date. make cannot compare two texts, but they are the same if each contains the other.
.PHONY: CHANGED
same = $(and $(findstring $1,$2),$(findstring $2,$1))
changed = $(if $(call same,$(strip $(file <$1.cmd)),$(strip $2)),,CHANGED)

# Step 6: give each product its prerequisites.
define product_rule
$(STREAMS)/$1: $(call prerequisites,$(call words_of,$($1))) $(call changed,$(STREAMS)/$1,$($1))
endef
$(foreach name,$(PRODUCTS),$(eval $(call product_rule,$(name))))

# All products share one recipe. It writes NAME.part and renames that only when it is whole. RUN,
# such as srun, starts the command.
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
