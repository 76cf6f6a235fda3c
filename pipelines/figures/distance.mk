distance.title = The distance of the actuators
distance.caption = $(energies_caption) for b₀ = 0.1, 1 and 1.5, with N = 31, Nc = 64 and \
	amplitude 0.2. Nearer arrays flatten the sheet faster. $(dotted_caption)
distance.loads = energies.gp tags.gp
distance.data = $(call both_quadratures,distance,0.1 1 1.5, \
	$$(call design,-N 31 --pairs 64 $$(call unless_default,--distance,%,1)))
