pairs.number = 7
pairs.title = The number of actuator pairs
pairs.caption = $(energies_caption) for N = 31 and Nc = 32, 64 and 128, from the initial \
	amplitude 0.05. The insets enlarge the first moments. The dotted run has Nc = 32, keeps the \
	Nyquist mode of the grid, and shifts both arrays by a quarter of their spacing.
pairs.differs = In the paper the nonlinear run with Nc = 32 blows up, and here it is \
	stabilised. The dotted run does blow up. But it also blows up from amplitude 0.02, which the \
	paper stabilises, so it does not reproduce the paper either. $(effort_differs)
pairs.loads = energies.gp tags.gp
pairs.data = pairs-nyquist-32.vs $(call both_models,pairs,32 64 128, \
	$$(call modal_design,-N 31 --pairs %) --amplitude 0.05 --samples 400)

pairs-nyquist-32.vs = vs-simulate $(call modal_design,-N 31 --pairs 32 --offset 0.25) --amplitude 0.05 \
	--nyquist keep --time 1 --samples 100 | vs-energy
