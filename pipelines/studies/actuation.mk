STUDIES += actuation
PRACTICAL += actuation
actuation.title = Actuators that act on the displaced sheet
actuation.caption = The paper applies the velocity that the actuators would induce on the flat \
	sheet. Exact actuation applies the velocity that they induce where the sheet really is. Panel \
	(a) compares the two from the paper's initial amplitude 0.2, with Nc = 2N + 2. Panel (b) shows \
	the largest amplitude of wavenumber 1 that each stabilises. $(criterion)
actuation.conclusion = The paper lets the actuators act on the flat sheet. If they act where the \
	sheet really is, its gain stabilises far smaller amplitudes, and the paper's own case blows up.
actuation.loads = thresholds.gp
actuation.data = basin.tsv actuation.tsv \
	$(call actuation_runs,15,32) $(call actuation_runs,31,64)

actuation_runs = $(call sweep,actuation-$1-%.vs,linear exact,vs-simulate \
	$(call design,-N $1 --pairs $2) --actuation % --time 1 --digits 3 | vs-energy)

# $(call actuation,N,PAIRS,LOW HIGH PERCENT). Runs that need MPFR get a coarser bisection.
actuation = $(call sweep,actuation-$1-%.tsv,$2,$$(call largest,$3, \
	$$(call design,-N $1 --pairs %) --actuation exact --amplitude {}))
actuation.tsv = gather $(call actuation,3,4 8,0.1 1 2) $(call actuation,7,8 16,0.1 1 2) \
	$(call actuation,11,24,0.1 1 2) $(call actuation,15,32,0.1 1 2) \
	$(call actuation,15,16,0.08 0.2 13) $(call actuation,23,48,0.05 0.25 12) \
	$(call actuation,31,64,0.04 0.2 50)

actuation-finding.txt = fill-in 'With Nc = 2N + 2, exact actuation stabilises amplitudes up to \
	(actuation-7-16.tsv) at N = 7 and (actuation-15-32.tsv) at N = 15. At N = 31, where the paper \
	uses 0.2, it stabilises (actuation-31-64.tsv 1) but not (actuation-31-64.tsv 2), while \
	actuation on the flat sheet reaches (basin-31-64.tsv).'
