# What the studies of the viscous layer share. figures/opening.mk has layer_free and layer_sheet.

# The viscous design with that many pairs of slots.
layer_design = $(call sweep,layer-%.vs,$1,vs-layer --pairs % | vs-care | vs-gain)
layer_state = $(call layer_design,10)

LAYER_TIME = 20

# $(call layer_run,NAME,DESIGN OPTIONS,AMPLITUDES)
layer_run = $(call sweep,flow-$1-%.vs,$3,vs-flow $2 --amplitude % --time $(LAYER_TIME) --samples 40 \
	--digits 2 | vs-energy --intensities --budget)

# $(call layer_rows,NAME,DESIGN OPTIONS,AMPLITUDES): the rows of flow-summary.
layer_rows = $(foreach amplitude,$3,$(call sweep,flow-$1-%.tsv,$(amplitude), \
	flow-summary < $(call layer_run,$1,$2,$(amplitude))))
