intensities.title = The intensities of the actuators
intensities.caption = Each array’s intensities, drawn about their time to the scale of the bar, \
	for N = 31, Nc = 64 and amplitude 0.2: \
	(a, b) in the linear run, and (c, d) in the nonlinear run, which is as smooth and as \
	small. In (e, f) an error of up to 1e-8, the paper’s tolerance, was added to the nonlinear \
	state. The gain magnifies it into a large pattern of alternating signs, like the paper’s.

intensities_run = vs-simulate $(call design,-N 31 --pairs 64) --time 0.1 --samples 10
intensities-linear.vs = $(intensities_run) --arith mpfr --linear | vs-energy --intensities
intensities-nonlinear.vs = $(intensities_run) --arith mpfr | vs-energy --intensities
intensities-disturbed.vs = disturb 1e-8 intensities-nonlinear.vs | vs-energy --intensities --force

intensities.data = $(call sweep,cascade-%.tsv,linear nonlinear disturbed, \
	by-time intensities < intensities-%.vs)
