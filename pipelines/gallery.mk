# $(PICTURES)/index.html: every figure and study that has been built, and the claims.
#
# Each has a section of its own among the streams, so that the page keeps the studies that are
# there without making those that are not.

SECTIONS := $(patsubst %,$(STREAMS)/%.html,$(OPENING) $(FIGURES) claims $(STUDIES))
GALLERY := $(PICTURES)/index.html

GALLERY_PARTS := $(SCRIPTS)/gallery $(wildcard $(PIPELINES)/gallery/*)

# With this line first, the commands that the page lists run in any folder.
SHELL_SETUP = export LC_ALL=C PATH=$(TOOL_PATH):"$$PATH"

# $(call prose,TEXT) is TEXT on one line, as a word of the shell. A line end would end the recipe.
prose = $(call quote,$(strip $1))

# The arguments of `gallery figure`.
finding_of = $(filter $1-finding.txt,$(PRODUCTS))
about = $1 $(call prose,$($1.number)) $(call prose,$(or $($1.title),$1)) \
	$(call prose,$($1.caption)) $(call prose,$($1.differs)) $(call prose,$($1.conclusion)) \
	$(call quote,$(call finding_of,$1)) \
	$(call quote,$(SHELL_SETUP)) $(call quote,$(call drawing,$1,png)) $(notdir $($1.extra))

define section_rule
$1: $(STREAMS)/$1.html
$(STREAMS)/$1.html: $(PICTURES)/$1.png $(PICTURES)/$1.pdf $(SCRIPTS)/gallery \
	$(addprefix $(STREAMS)/,$(call finding_of,$1)) $(addprefix $(PICTURES)/,$(notdir $($1.extra))) \
	$(call changed,$(STREAMS)/$1.html,$(call about,$1))
endef
$(foreach name,$(OPENING) $(FIGURES) $(STUDIES),$(eval $(call section_rule,$(name))))

# $(call gallery,ARGUMENTS): writes the target with that script.
gallery = mkdir -p $(@D) && trap 'rm -f $@.part' EXIT && \
	($(IN_STREAMS) && gallery $1) > $@.part && mv $@.part $@
note_command = printf '%s\n' $(call quote,$1) > $(STREAMS)/$(@F).cmd

$(filter-out $(STREAMS)/claims.html,$(SECTIONS)): $(STREAMS)/%.html:
	@$(call gallery,figure $(call about,$*)) && $(call note_command,$(call about,$*))

$(STREAMS)/claims.html: $(PICTURES)/claims.tsv $(GALLERY_PARTS) \
		$(call changed,$(STREAMS)/claims.html,$(SHELL_SETUP))
	@$(call gallery,claims $(call quote,$(SHELL_SETUP))) && $(call note_command,$(SHELL_SETUP))

# The page waits for what this make was asked for, and is out of date if any section is newer.
only_studies := $(if $(filter figures,$(MAKECMDGOALS)),,$(filter studies,$(MAKECMDGOALS)))
awaited := $(if $(only_studies),,$(OPENING) $(FIGURES) claims) \
	$(if $(filter studies,$(MAKECMDGOALS)),$(STUDIES),$(filter $(STUDIES),$(MAKECMDGOALS)))
newer_sections := $(and $(wildcard $(GALLERY)),$(wildcard $(SECTIONS)), \
	$(shell find $(wildcard $(SECTIONS)) -newer $(GALLERY)))

# The arguments of `gallery page`.
in_order = $(foreach name,$(LEADING) $(PRACTICAL),$(filter $(name),$(STUDIES))) \
	$(filter-out $(LEADING) $(PRACTICAL),$(STUDIES))
page = '$(strip $(OPENING))' '$(FIGURES)' \
	$(foreach name,$(in_order),$(name) $(call prose,$(or $($(name).title),$(name))))

$(GALLERY): $(awaited:%=$(STREAMS)/%.html) $(GALLERY_PARTS) $(if $(newer_sections),CHANGED) \
		$(call changed,$(STREAMS)/index.html,$(page))
	@$(call announce,$@,gallery > $@)
	@mkdir -p $(STREAMS) && $(call gallery,page $(page)) && $(call note_command,$(page))
