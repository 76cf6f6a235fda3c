wavenumber.number = 12
wavenumber.title = The wavenumber of the initial condition
wavenumber.caption = $(energies_caption) for initial conditions of wavenumber n₀ = 1, 2 and 4, \
	with N = 31, Nc = 64 and the initial amplitude 0.2. $(dotted_caption)
wavenumber.differs = The paper stabilises n₀ = 4, and here that sheet turns singular. With the \
	point-vortex quadrature it survives, although the grid no longer resolves it. The paper's \
	nonlinear runs also decay more slowly than the linear ones, and ours do not.
wavenumber.loads = energies.gp tags.gp
wavenumber.data = $(call both_quadratures,wavenumber,1 2 4, \
	$(call modal_design,-N 31 --pairs 64) --wavenumbers % --time 5)
