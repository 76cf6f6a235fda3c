STUDIES += observer
PRACTICAL += observer
observer.title = Feedback from sensors
observer.caption = A Kalman filter estimates the sheet from M pairs of velocity sensors, and \
	the control acts on that estimate, with Nc = 2N + 2. Panel (a) shows linear runs at N = 7. \
	Their energy grows while the estimate settles, and panel (b) shows its peak. Panel (c) shows \
	the largest amplitude that is stabilised on the nonlinear sheet. An arrow marks where even the \
	smallest amplitude that we tried was not. $(criterion)
observer.conclusion = Velocity sensors can replace a knowledge of the whole sheet, at the price of \
	a smaller amplitude, if there are at least as many pairs of them as wavenumbers.
observer.loads = thresholds.gp
observer.data = observer-state.vs $(observer_runs) observer-peaks.tsv observer.tsv \
	basin-3-8.tsv basin-7-16.tsv

# $(call observer_design,N,SENSORS). With few sensors the filter loses many digits.
observer_design = $(call sweep,observer-$1-%.vs,$2,vs-model -N $1 --sensors % --digits 60 | \
	vs-care --digits 32 | vs-gain | vs-care --filter --digits 32 | vs-gain --filter --digits 24) \
	--feedback output

observer-state.vs = vs-simulate $(call design,-N 7 --pairs 16) --linear --time 20 | vs-energy
observer_runs = $(call sweep,observer-output-%.vs,2 4 6 7 16, \
	vs-simulate $$(call observer_design,7,%) --linear --time 20 | vs-energy)

observer_peaks = $(call sweep,peak-$1-%.tsv,$2, \
	vs-simulate $$(call observer_design,$1,%) --linear | $(summary))

# Runs far above a threshold are slow, so with fewer sensors than wavenumbers the search starts lower.
observer_few_3 = 1 2
observer_few_7 = 1 2 3 4 5 6
observer_search = $(call sweep,observer-$1-%.tsv,$2, \
	$$(call largest,$3 6,$$(call observer_design,$1,%) --amplitude {}))
observer_basins = $(call observer_search,$1,$(filter $(observer_few_$1),$2),1e-6 1e-3) \
	$(call observer_search,$1,$(filter-out $(observer_few_$1),$2),0.17783 1)
observer_sweep = $(call $1,3,1 2 3 4 6 8 12 16) $(call $1,7,1 2 3 4 5 6 7 8 10 12 16)
observer-peaks.tsv = gather $(call observer_sweep,observer_peaks) \
	$(call observer_peaks,15,4 6 8 10 12 14 15 16)
observer.tsv = gather $(call observer_sweep,observer_basins)

observer-finding.txt = fill-in 'At N = 7, state feedback stabilises amplitudes up to \
	(basin-7-16.tsv), and feedback from the sensors up to (observer-7-16.tsv) with 16 pairs of \
	them, (observer-7-7.tsv) with 7 pairs and (observer-7-6.tsv) with 6 pairs. In the \
	linear loop the energy peaks at (peak-7-7.tsv 3) times its initial value with 7 pairs, and at \
	(peak-7-6.tsv 3) times with 6.'
