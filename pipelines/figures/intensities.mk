intensities.number = 9
intensities.title = The intensities of the actuators
intensities.caption = Each curve shows the intensities along one array at one time, for N = \
	31, Nc = 64 and the initial amplitude 0.2. It is drawn about that time on the vertical axis, \
	to the scale of the bar. Panels (a, b) belong to the linear run, and (c, d) to the nonlinear \
	run.
intensities.differs = The paper's nonlinear intensities alternate in sign, and are orders of \
	magnitude larger than the linear ones. Ours are as smooth and as small as the linear ones. \
	Panels (e, f) are not in the paper. There we added a random error of up to 1e-8, the paper's \
	tolerance, to the nonlinear state, and the gain magnifies it into a pattern like the paper's. \
	This illustrates a possible cause, and does not test the claim.

intensities_run = vs-simulate $(call design,-N 31 --pairs 64) --time 0.1 --samples 10
intensities-linear.vs = $(intensities_run) --arith mpfr --linear | vs-energy --intensities
intensities-nonlinear.vs = $(intensities_run) --arith mpfr | vs-energy --intensities
intensities-disturbed.vs = disturb 1e-8 intensities-nonlinear.vs | vs-energy --intensities --force

intensities.data = $(call sweep,cascade-%.tsv,linear nonlinear disturbed, \
	by-time intensities < intensities-%.vs)
