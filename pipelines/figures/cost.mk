cost.title = The cost of control
cost.caption = $(energies_caption) for r = 0.01, 1 and 100, with N = 31, Nc = 64 and amplitude \
	0.2. Cheaper control flattens the sheet faster, until the harmonics that the nonlinear sheet \
	has made, which decay more slowly, take over. $(dotted_caption)
cost.loads = energies.gp tags.gp
cost.data = $(call both_quadratures,cost,0.01 1 100, \
	$$(call design,-N 31 --pairs 64 $$(call unless_default,--cost,%,1)))
