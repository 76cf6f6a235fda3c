resolution.title = Resolution, with the fewest pairs
resolution.caption = $(energies_caption) for N = 15, 31 and 63, each with Nc = N + 1, from \
	amplitude 0.02. The nonlinear runs lie on the linear ones.
resolution.loads = energies.gp tags.gp

resolution_design_15 = $(call design,-N 15 --pairs 16)
resolution_design_31 = $(call design,-N 31 --pairs 32)
resolution_design_63 = $(call design,-N 63 --pairs 64)
resolution.data = $(call both_models,resolution,15 31 63,$$(resolution_design_%) --amplitude 0.02)
