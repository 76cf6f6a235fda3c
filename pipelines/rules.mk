# Turns the variables that notation.mk describes into rules: first for the files that commands write,
# and then for the pictures.

.DELETE_ON_ERROR:

# A point that fails leaves the other points of a sweep to finish.
MAKEFLAGS += --keep-going

DRAWN := $(OPENING) $(FIGURES) $(STUDIES) $(UNLISTED)

# make cannot compare two texts, but they are the same if each contains the other.
same = $(and $(findstring $1,$2),$(findstring $2,$1))

# Step 1: find the products, which are the variables named like files.
#
# $(call design,...) and $(call sweep,...) define further products as they are expanded. So each
# figure's data and each command is expanded once, by NAME := $(NAME), before the list is taken.
# The commands then get links in place of the paths that make cannot name.
FILE_NAMES := %.vs %.tsv %.txt
named_like_files = $(filter $(FILE_NAMES),$(.VARIABLES))
expand_now = $(eval $1 := $$($1))
$(foreach name,$(addsuffix .data,$(DRAWN)) $(named_like_files),$(call expand_now,$(name)))
PRODUCTS := $(sort $(named_like_files))

# A command runs among the streams, so a file that it names relative to its study, or to the folder
# of this make, first gets its full path. Such a name has a dot or a slash, and is no product.
OWN_PLACES := ./ $(OWN_FOLDERS) $(PIPELINES)/studies/
relative_words = $(foreach word,$(filter-out /% $(PRODUCTS),$(sort $(call path_words,$(subst \
	$(comma), ,$(call words_of,$1))))),$(if $(findstring .,$(subst /,.,$(word))),$(word)))
is_file = $(and $(realpath $1),$(if $(realpath $1/.),,yes))
places_of = $(foreach place,$(OWN_PLACES),$(if $(call is_file,$(place)$1),$(place)$1))
place_of = $(foreach other,$2,$(if $(call same,$(realpath $(other)),$(realpath $(firstword $2))),, \
	$(error $1 may be $(firstword $2) or $(other); give its full path)))$(firstword $2)
own_file = $(if $(strip $2),$(call quote,$1) $(call quote,$(strip $(place_of))))
own_files = $(strip $(foreach word,$(relative_words),$(call own_file,$(word),$(call places_of,$(word)))))
with_own_files = $(if $2,$(call plain_paths,own,$1,$2),$1)
with_paths = $(call with_plain_paths,$(call with_own_files,$1,$(own_files)))
$(foreach name,$(PRODUCTS),$(eval $(name) := $$(call with_paths,$$($(name)))))

# Step 2: find the tools that each of our scripts runs. The awk program prints a pair such as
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

# Step 3: pick the prerequisites out of the words of a command, and ignore the other words. On the
# right is what each function finds in cat <(sheet-curves <run.vs)|vs-pack A=/data/a.csv.
#
#     products_in       run.vs
#     tools_in          vs-pack
#     script_tools_in   vs-show, which sheet-curves runs
#     scripts_in        sheet-curves
#     full_paths_in     /data/a.csv, if that file exists
#     links_in          the links that stand for paths with spaces; here none
products_in = $(foreach file,$(filter $(FILE_NAMES),$1),$(if $(value $(file)),$(file)))
tools_in = $(filter vs-%,$(filter-out $(FILE_NAMES),$1))
script_tools_in = $(foreach script,$(call scripts_in,$1),$(call tools_of_script,$(script)))
scripts_in = $(filter $(SCRIPT_NAMES),$1) $(if $(filter stabilised,$1),loop-growth)
full_paths_in = $(wildcard $(call absolute_words,$1))
links_in = $(patsubst ../links/%,$(LINKS)/%,$(filter ../links/%,$(call path_words,$1)))

prerequisites = $(addprefix $(STREAMS)/,$(call products_in,$1)) \
	$(addprefix $(BIN)/,$(call tools_in,$1) $(call script_tools_in,$1)) \
	$(addprefix $(SCRIPTS)/,$(call scripts_in,$1)) \
	$(call full_paths_in,$1) $(call links_in,$1)

# Step 4: notice a changed command, which no file's date shows. FILE.cmd holds the text that FILE
# was made from. If that is not TEXT, $(call changed,FILE,TEXT) is a prerequisite that is always out
# of date.
.PHONY: CHANGED
changed = $(if $(call same,$(strip $(file <$1.cmd)),$(strip $2)),,CHANGED)

# Step 5: give each product its prerequisites.
define product_rule
$(STREAMS)/$1: $(call prerequisites,$(call words_of,$($1))) $(call changed,$(STREAMS)/$1,$($1))
endef
$(foreach name,$(PRODUCTS),$(eval $(call product_rule,$(name))))

# All products share one recipe. It writes NAME.part and renames that only when it is whole. RUN,
# such as srun, starts the command. The command's messages go to NAME.log. Beside a progress line
# they are shown only if it fails.
show_messages = printf "$(ERASE_LINE)" >&2; cat $*.log >&2;
$(addprefix $(STREAMS)/,$(PRODUCTS)): $(STREAMS)/%: | $(STREAMS)
	@$(call announce,$*,$($*) > $*) && $(IN_STREAMS) && rm -f $* $*.cmd $*.log && \
		trap '[[ ! -e $*.part ]] || { $(show_messages) rm -f $*.part $*.log; }' EXIT && \
		$(RUN) bash -o pipefail -c $(call quote,$($*)) < /dev/null > $*.part 2> $*.log && \
		$(if $(BRIEF),,cat $*.log >&2 &&) \
		printf '%s\n' $(call quote,$($*)) > $*.cmd && mv $*.part $*

$(STREAMS):
	@mkdir -p $@

# A figure's script stands beside the study that names it, and runs among the streams.
STUDY_FOLDERS := $(PIPELINES)/figures/ $(PIPELINES)/studies/ $(OWN_FOLDERS)
LOAD_PATH := $(subst : ,:,$(foreach folder,$(OWN_FOLDERS),$(abspath $(folder)):))
beside_studies = $(firstword $(wildcard $(addsuffix $1,$(STUDY_FOLDERS))) $1)
script_of = $(call beside_studies,$1.gp)

define figure_rule
.PHONY: $1
$1: $(PICTURES)/$1.png $(PICTURES)/$1.pdf
$(foreach type,png pdf,$(PICTURES)/$1.$(type): $(call script_of,$1) $(DRAWING) \
	$(foreach file,$($1.loads),$(call beside_studies,$(file))) \
	$(addprefix $(STREAMS)/,$($1.data)) $(call changed,$(STREAMS)/$1.$(type),$1 $($1.data))
)
endef
$(foreach name,$(DRAWN),$(eval $(call figure_rule,$(name))))

# $(call drawing,NAME,FORMAT) is the command that draws a figure.
drawing = draw $2 $(call quote,$(abspath $(call script_of,$1))) $(strip $($1.data))

# $(call gnuplot,SCRIPT,FILES) is the recipe of a picture, in the format of the target's ending.
gnuplot = @mkdir -p $(@D) $(STREAMS) && $(call announce,$@,gnuplot $1 > $@) && \
	trap 'rm -f $@.part' EXIT && ($(IN_STREAMS) && GNUPLOT_LIB=$(call quote,$(LOAD_PATH)) \
	draw $(subst .,,$(suffix $@)) $(call quote,$(abspath $1)) $(strip $2)) > $@.part && mv $@.part $@

drawn_name = $(basename $(@F))
$(foreach type,png pdf,$(patsubst %,$(PICTURES)/%.$(type),$(DRAWN))): | $(AFTER_DEPS)
	$(call gnuplot,$(call script_of,$(drawn_name)),$($(drawn_name).data)) && \
		echo $(call quote,$(drawn_name) $($(drawn_name).data)) > $(STREAMS)/$(@F).cmd
