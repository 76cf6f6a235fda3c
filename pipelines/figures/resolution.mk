resolution.number = 6
resolution.title = Resolution, with the fewest pairs
resolution.caption = $(energies_caption) for N = 15, 31 and 63, each with the fewest pairs \
	that give control, Nc = N + 1. The initial amplitude is 0.02. The nonlinear runs lie on top of \
	the linear ones.
resolution.differs = In the paper the nonlinear actuation energy first rises, and is visibly \
	larger than the linear one. Here it falls from the beginning, and the two cannot be told \
	apart.
resolution.loads = energies.gp tags.gp

resolution_design_15 = $(call modal_design,-N 15 --pairs 16)
resolution_design_31 = $(call modal_design,-N 31 --pairs 32)
resolution_design_63 = $(call modal_design,-N 63 --pairs 64)
resolution.data = $(call both_models,resolution,15 31 63,$$(resolution_design_%) --amplitude 0.02)
