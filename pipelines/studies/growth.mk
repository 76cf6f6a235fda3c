STUDIES += growth
growth.title = Transient growth of the controlled sheet
growth.caption = The paper calls the linear closed loop weakly non-normal. The growth shown here \
	is the squared 2-norm of its propagator, which is the largest factor by which the sum of \
	squares of the Fourier coefficients can have grown, over all initial conditions. For a stable \
	normal loop it never exceeds 1. Panel (a) follows it in time for N = 15. Panel (b) shows its \
	peak against the number Nc of actuator pairs.
growth.conclusion = With about twice as many pairs of actuators as wavenumbers, no perturbation \
	grows in the linear loop. With the fewest pairs that can control the sheet, the worst \
	perturbation grows by many orders of magnitude before it decays.
growth.loads = thresholds.gp
growth.data = $(growth_curves) growth.tsv

growth_curves = $(call sweep,growth-%.vs,16 20 24 28 32,vs-response --growth --time 8 \
	--samples 400 --digits 4 $$(call modal_design,-N 15 --pairs %))

# $(call growth_peaks,N,PAIRS): for each number of pairs, the time and the value of the peak.
growth_peaks = $(call sweep,growth-$1-%.tsv,$2,vs-response --growth --time 1 --samples 100 \
	--digits 4 $$(call modal_design,-N $1 --pairs %) | vs-show growth --digits 6 --csv | tr , '\t' | \
	sort -g -k 2 | tail -n 1)
growth.tsv = gather $(call growth_peaks,7,8 9 10 11 12 13 14 15 16 20) \
	$(call growth_peaks,15,16 18 20 22 24 26 28 29 30 32 40) \
	$(call growth_peaks,31,32 36 40 44 48 52 56 60 61 62 64 80)

growth-finding.txt = fill-in 'With Nc = N + 1 pairs, the worst perturbation grows by a factor of \
	(growth-7-8.tsv 2) at N = 7, (growth-15-16.tsv 2) at N = 15 and (growth-31-32.tsv 2) at N = 31. \
	At N = 31 the factor falls to (growth-31-48.tsv 2) with 48 pairs, (growth-31-60.tsv 2) with 60 \
	and (growth-31-62.tsv 2) with 62.'
