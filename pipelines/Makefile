# The paper's figures and the studies beyond it. vs-studies(7) is the manual.
#
# The project's Makefile includes this one. Installed, it runs from any folder:
#     make -f PREFIX/share/vortex-sheet/pipelines/Makefile -j figures

# Only the command line overrides BUILD and BIN, since an environment may use such names for other
# things.
BUILD := build
$(if $(word 2,$(BUILD)),$(error BUILD has a space in it; give a relative path without one))
STREAMS := $(BUILD)/streams
PICTURES := $(BUILD)/figures
LINKS := $(BUILD)/links

# $(call quote,TEXT) is TEXT as one word of the shell.
quote = '$(subst ','\'',$1)'

# The path of this file may have spaces. It is the longest end of MAKEFILE_LIST that names a file.
hash := \#
HOME_FOLDER := $(shell list=$(call quote,$(MAKEFILE_LIST)); \
	while [ ! -f "$$list" ] && [ "$$list" != "$${list$(hash)* }" ]; do list=$${list$(hash)* }; done; \
	dirname -- "$$list")

# $(call plain_paths,KIND,TEXT[,WORDS]) is TEXT with links in place of the paths that make cannot
# name. It finds environment.mk, and so cannot rely on it; with -p, bash ignores the user's settings.
plain_paths = $(shell LC_ALL=C bash -p $(call quote,$(HOME_FOLDER)/scripts/plain-paths) \
	$1 $(LINKS) $(call quote,$2) $3)

PIPELINES := $(call plain_paths,folder,$(HOME_FOLDER))
SCRIPTS := $(PIPELINES)/scripts

# The tools that belong to these rules are those of the source tree, or else those installed.
own_tools := $(HOME_FOLDER)/$(if $(wildcard $(PIPELINES)/../tools/vs-model.c),../build,../../..)/bin
BIN := $(if $(filter file,$(origin BIN)),$(BIN),$(own_tools))
override BIN := $(call plain_paths,folder,$(BIN))

include $(PIPELINES)/environment.mk
include $(PIPELINES)/progress.mk

own_studies := $(if $(STUDY),$(call plain_paths,studies,$(STUDY)))
OWN_FOLDERS := $(filter %/,$(own_studies))

# In the order of the paper, which numbers them from 1 to 13.
FIGURES := setup eigenmodes layouts precision poles resolution pairs evolution intensities \
	distance cost wavenumber superposition

# The studies add themselves to these lists, which notation.mk describes.
STUDIES :=
LEADING :=
PRACTICAL :=
OPENING :=
UNLISTED :=

.PHONY: figures studies help
figures:
studies:

include $(PIPELINES)/notation.mk
include $(sort $(wildcard $(PIPELINES)/figures/*.mk $(PIPELINES)/studies/*.mk))
include $(filter-out %/,$(own_studies))
include $(PIPELINES)/claims/claims.mk
include $(PIPELINES)/convergence.mk
include $(PIPELINES)/rules.mk
include $(PIPELINES)/gallery.mk

figures: $(OPENING) $(FIGURES) $(GALLERY)
studies: $(STUDIES) $(GALLERY)

# The project's Makefile adds its own lines to the help.
define HELP
Targets:$(BUILD_HELP)
  make figures          draw the paper's 13 figures and judge its claims
  make claims           print each claim of the paper beside what we measure
  make studies          run the studies that go beyond the paper
  make convergence      check the runs behind the figures against finer ones
  make NAME             make one of the figures or studies listed below$(CHECK_HELP)

Variables:$(BUILD_VARIABLES)
  BUILD=FOLDER          put all that is made there, instead of in build
  STUDY=FILE.mk         add a study of your own
  RUN='srun --time 10'  run each computation through Slurm

After make figures or make studies, the gallery is $(GALLERY).
Add -j to use all cores. The manual page vs-studies(7) says more.

endef

help:
	@$(info $(HELP))printf '%s\n' 'Figures: $(FIGURES)' $(call quote,Studies: $(STUDIES)) | fold -s -w 80
