cost.number = 11
cost.title = The cost of control
cost.caption = $(energies_caption) for the costs of control r = 0.01, 1 and 100, with N = 31, \
	Nc = 64 and the initial amplitude 0.2. Cheaper control flattens the sheet faster. In the \
	nonlinear run with r = 0.01 the decay then slows down, because the harmonics that the sheet \
	has made decay more slowly than wavenumber 1. $(dotted_caption)
cost.differs = The paper finds that r changes the actuation little. Here that is so from r = 1 \
	to 100, but r = 0.01 takes more than twice the effort. $(effort_differs)
cost.loads = energies.gp tags.gp
cost_design = $$(call modal_design,-N 31 --pairs 64 $$(call unless_default,--cost,%,1))
cost.data = $(call both_quadratures,cost,0.01 1 100,$(cost_design))
