# The picture that opens the gallery, and its upper half for the README, which
# `make .github/layer.png` renews. The runs of the sheet are those of headline.mk.

OPENING += opening
opening.title = A shear layer, left alone and held by feedback
opening.caption = Above is the vorticity of a viscous layer at t = 8, from the amplitude 0.1. The \
	controller was designed on a sheet. It reads the sensors (triangles), and blows and sucks \
	through the slots in the walls. Below is a vortex sheet at successive times, from the amplitude \
	0.2, with N = 31 and Nc = 64.
opening.loads = field.gp
opening.data = field-free-8.vs field-sheet-8.vs headline-free.tsv shape-nonlinear.tsv

layer-free.vs = vs-layer
layer-sheet.vs = vs-layer --model sheet --sensors 10 | $(compensator)
layer_free = layer-free.vs --open-loop
layer_sheet = layer-sheet.vs --feedback output

# $(call layer_field,CONTROL,TIME)
layer_field = vs-flow $(layer_$1) --amplitude 0.1 --time $2 --samples 1 | \
	vs-energy --vorticity --times end --points 576
field-free-8.vs = $(call layer_field,free,8)
field-sheet-8.vs = $(call layer_field,sheet,8)

UNLISTED += layer
layer.loads = field.gp
layer.data = field-free-8.vs field-sheet-8.vs

.github/layer.png: $(PICTURES)/layer.png
	cp $< $@
