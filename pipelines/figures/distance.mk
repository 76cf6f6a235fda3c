distance.number = 10
distance.title = The distance of the actuators
distance.caption = $(energies_caption) for arrays at the distances b₀ = 0.1, 1 and 1.5, with N \
	= 31, Nc = 64 and the initial amplitude 0.2. Nearer arrays flatten the sheet faster. \
	$(dotted_caption)
distance.differs = In the paper farther arrays take more actuation. Here that is true of the \
	actuation energy at late times, but its integral over the run is smaller. $(effort_differs)
distance.loads = energies.gp tags.gp
distance_design = $$(call modal_design,-N 31 --pairs 64 $$(call unless_default,--distance,%,1))
distance.data = $(call both_quadratures,distance,0.1 1 1.5,$(distance_design))
