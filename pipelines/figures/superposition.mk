superposition.title = Several wavenumbers at once
superposition.caption = $(energies_caption) from wavenumber 1 alone (thin) and from 1 to 4 \
	together (thick), with N = 31, Nc = 64 and amplitude 0.2. Wavenumber 1 decays slowest, so it \
	sets the final rate of both. $(dotted_caption)
superposition.loads = energies.gp tags.gp
superposition.data = $(call both_quadratures,superposition,1 1-4, \
	$(call design,-N 31 --pairs 64) --wavenumbers %)
