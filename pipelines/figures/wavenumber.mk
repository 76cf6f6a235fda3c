wavenumber.title = The wavenumber of the start
wavenumber.caption = $(energies_caption) from n₀ = 1, 2 and 4, with N = 31, Nc = 64 and \
	amplitude 0.2. From n₀ = 4 the nonlinear sheet turns singular. $(dotted_caption) With it that \
	run survives, as in the paper, though the grid no longer resolves it.
wavenumber.loads = energies.gp tags.gp
wavenumber.data = $(call both_quadratures,wavenumber,1 2 4, \
	$(call design,-N 31 --pairs 64) --wavenumbers % --time 5)
