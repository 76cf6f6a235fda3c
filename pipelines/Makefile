# The paper's figures and the studies beyond it. vs-studies(7) is the manual.
#
# The project's Makefile includes this one. Installed, it runs from any folder:
#     make -f PREFIX/share/vortex-sheet/pipelines/Makefile -j figures

PIPELINES := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))

# Only the command line overrides these, since an environment may use such names for other things.
BUILD := build
BIN := $(if $(filter file,$(origin BIN)),$(BIN),$(PIPELINES)/../../../bin)

STREAMS := $(BUILD)/streams
PICTURES := $(BUILD)/figures
SCRIPTS := $(PIPELINES)/scripts

# In the order of the paper.
FIGURES := setup eigenmodes layouts precision poles resolution pairs evolution intensities \
	distance cost wavenumber superposition

.PHONY: figures studies
figures:
studies:

include $(PIPELINES)/notation.mk
include $(sort $(wildcard $(PIPELINES)/figures/*.mk $(PIPELINES)/studies/*.mk)) $(STUDY)
include $(PIPELINES)/claims/claims.mk
include $(PIPELINES)/convergence.mk
include $(PIPELINES)/rules.mk
include $(PIPELINES)/gallery.mk

figures: $(FIGURES) $(GALLERY)
studies: $(STUDIES) $(GALLERY)
