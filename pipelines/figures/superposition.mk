superposition.number = 13
superposition.title = Several wavenumbers at once
superposition.caption = $(energies_caption) for an initial condition of wavenumber 1 alone \
	(thin curves) and of wavenumbers 1 to 4 together (thick curves), with N = 31, Nc = 64 and the \
	initial amplitude 0.2. Wavenumber 1 decays most slowly, so it sets the final rate of both. \
	$(dotted_caption)
superposition.differs = With several wavenumbers, the paper's nonlinear actuation energy first \
	rises, and its nonlinear run decays a little more slowly than the linear one. We find neither.
superposition.loads = energies.gp tags.gp
superposition.data = $(call both_quadratures,superposition,1 1-4, \
	$(call modal_design,-N 31 --pairs 64) --wavenumbers %)
