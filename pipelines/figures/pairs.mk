pairs.title = The number of actuator pairs
pairs.caption = $(energies_caption) for N = 31 and Nc = 32, 64 and 128, from amplitude 0.05; the \
	insets enlarge the start. All three are stabilised. The dotted run has Nc = 32, keeps the \
	Nyquist mode and shifts the arrays by a quarter of their spacing: it blows up, as the paper’s \
	run does.
pairs.loads = energies.gp tags.gp
pairs.data = pairs-nyquist-32.vs $(call both_models,pairs,32 64 128, \
	$$(call design,-N 31 --pairs %) --amplitude 0.05 --samples 400)

pairs-nyquist-32.vs = vs-simulate $(call design,-N 31 --pairs 32 --offset 0.25) --amplitude 0.05 \
	--nyquist keep --time 1 --samples 100 | vs-energy
