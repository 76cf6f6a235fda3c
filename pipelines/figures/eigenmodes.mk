eigenmodes.title = The unstable modes
eigenmodes.caption = The flat sheet displaced by ε times (a) the first and (b) the second growing \
	mode of wavenumber 1, for ε = 0.01, 0.1, 0.5 and 1 (solid). The dashed curve adds up that \
	mode over the wavenumbers 1 to 4, each with ε = 0.1.
eigenmodes.loads = channel.gp

# $(call mode_shape,WHICH EPSILON TOP): the sheet at the start of a run from that mode.
mode_shape = cat <(vs-model -N 63 --pairs 2) <(unstable-mode 63 $1) | \
	vs-simulate --open-loop --linear --time 0.01 --samples 1 | vs-energy --shape | sheet-curves

eigenmodes.data = \
	$(call sweep,mode1-%.tsv,0.01 0.1 0.5 1,$(call mode_shape,1 % 1)) \
	$(call sweep,mode2-%.tsv,0.01 0.1 0.5 1,$(call mode_shape,2 % 1)) \
	$(call sweep,mode%-sum.tsv,1 2,$(call mode_shape,% 0.1 4))
