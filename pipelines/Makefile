# The paper's figures and the studies beyond it. vs-studies(7) is the manual.
#
# The project's Makefile includes this one. Installed, it runs from any folder:
#     make -f PREFIX/share/vortex-sheet/pipelines/Makefile -j figures

PIPELINES := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))
BUILD ?= build
BIN ?= $(PIPELINES)/../../../bin

.PHONY: figures studies
figures:
studies:

include $(PIPELINES)/notation.mk
include $(sort $(wildcard $(PIPELINES)/figures/*.mk $(PIPELINES)/studies/*.mk)) $(STUDY)
include $(PIPELINES)/rules.mk

figures: $(FIGURES)
studies: $(STUDIES)
