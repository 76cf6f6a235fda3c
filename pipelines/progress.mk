# What make prints as it works. Normally that is each command. If BRIEF is set, as the project's
# Makefile does for its everyday targets, it is one line: a terminal shows the current step there.

BRIEF := $(if $(filter file,$(origin BRIEF)),$(BRIEF))
SILENT := $(findstring s,$(firstword -$(MAKEFLAGS)))
ON_ONE_LINE := $(and $(BRIEF),$(MAKE_TERMERR),$(filter-out dumb,$(TERM)),$(if $(SILENT),,yes))
ERASE_LINE := $(if $(ON_ONE_LINE),$(shell printf '\r\033[K'))

# $(call announce,TARGET,COMMAND) is the shell command with which a recipe says what it does.
announce = $(if $(SILENT),:,$(if $(BRIEF),$(call show_progress,$1),printf '%s\n' $(call quote,$2)))

# The cursor returns to the start of the line, so that an error message overwrites it.
progress_steps :=
show_progress = $(eval progress_steps += x)$(if $(ON_ONE_LINE), \
	printf '$(ERASE_LINE)[%d] %.60s\r' $(words $(progress_steps)) $(call quote,$(notdir $1)) >&2, \
	$(if $(word 2,$(progress_steps)),:,echo 'Building. V=1 would show each command.' >&2))

# $(call conclude,TEXT) is a recipe that runs nothing, and ends the progress line with TEXT.
conclude = $(if $(and $(BRIEF),$(if $(SILENT),,yes)),$(info $(if $(MAKE_TERMOUT),$(ERASE_LINE))$1))
