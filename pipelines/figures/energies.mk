# What the figures of energies over time share; energies.gp draws them.

# $(call both_models,FIGURE,VALUES,ARGUMENTS): a linear and a nonlinear run for each value, which
# takes the place of % in the ARGUMENTS of vs-simulate.
both_models = \
	$(call sweep,$1-linear-%.vs,$2,vs-simulate $3 --linear | vs-energy) \
	$(call sweep,$1-nonlinear-%.vs,$2,vs-simulate $3 | vs-energy)

# The same, and a nonlinear run with the other quadrature.
both_quadratures = $(both_models) \
	$(call sweep,$1-point-vortex-%.vs,$2,vs-simulate $3 --quadrature point-vortex | vs-energy)

energies_caption = The panels show (a) the perturbation energy and (b) the actuation energy
dotted_caption = The dotted runs are nonlinear, and sum the sheet's velocity by the point-vortex \
	quadrature in place of our default, which sums over alternate points.
effort_differs = The paper's nonlinear runs with Nc ≥ 64 take less actuation than the linear ones. \
	Ours do so only with the point-vortex quadrature.
