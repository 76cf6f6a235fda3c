eigenmodes.number = 2
eigenmodes.title = The unstable modes
eigenmodes.caption = The solid curves show the flat sheet displaced by ε times (a) the first \
	and (b) the second growing mode of wavenumber 1, for ε = 0.01, 0.1, 0.5 and 1. The dashed \
	curve is the sum of that mode over the wavenumbers 1 to 4, each with ε = 0.1.
eigenmodes.loads = channel.gp

# $(call mode_shape,WHICH EPSILON TOP): the sheet with that mode as its initial condition.
mode_shape = cat <(vs-model -N 63 --pairs 2) <(unstable-mode 63 $1) | \
	vs-simulate --open-loop --linear --time 0.01 --samples 1 | vs-energy --shape | sheet-curves

eigenmodes.data = \
	$(call sweep,mode1-%.tsv,0.01 0.1 0.5 1,$(call mode_shape,1 % 1)) \
	$(call sweep,mode2-%.tsv,0.01 0.1 0.5 1,$(call mode_shape,2 % 1)) \
	$(call sweep,mode%-sum.tsv,1 2,$(call mode_shape,% 0.1 4))
