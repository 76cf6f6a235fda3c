evolution.number = 8
evolution.title = The shape and the spectrum over time
evolution.caption = The panels show (a) the sheet and (b) the size σ of each wavenumber at t = \
	0, 1, … 4, for N = 31, Nc = 64 and the initial amplitude 0.2. The linear run stays in \
	wavenumber 1. The nonlinear run makes harmonics, whose size falls off exponentially with the \
	wavenumber.
evolution.differs = The paper's linear run passes a little energy to higher wavenumbers. Ours \
	passes none, because with Nc > 2N the closed loop does not couple them.
evolution.loads = channel.gp

evolution_run = vs-simulate $(call modal_design,-N 31 --pairs 64) --time 4 --samples 4 --arith mpfr
evolution-linear.vs = $(evolution_run) --linear | vs-energy --shape --spectrum
evolution-nonlinear.vs = $(evolution_run) | vs-energy --shape --spectrum

evolution.data = \
	$(call sweep,shape-%.tsv,linear nonlinear,sheet-curves < evolution-%.vs) \
	$(call sweep,spectrum-%.tsv,linear nonlinear,by-time spectrum < evolution-%.vs)
