STUDIES += basin
basin.title = The largest amplitude that is stabilised
basin.caption = A bisection finds the largest initial amplitude of wavenumber 1 that the \
	paper's control stabilises. It is plotted against (a) the number of actuator pairs and (b) the \
	resolution. Each bar reaches up to the smallest amplitude that was not stabilised, and an \
	arrow marks a search in which every amplitude was. $(criterion)
basin.loads = thresholds.gp
basin.data = basin.tsv

# $(call basin,N,PAIRS,PERCENT). With Nc <= 2N the runs need MPFR, and get a coarser bisection.
basin = $(call sweep,basin-$1-%.tsv,$2,$$(call largest,0.1 1 $3, \
	$$(call design,-N $1 --pairs % --basis modal) --amplitude {}))
basin.tsv = gather $(call basin,3,4 8 16,2) $(call basin,7,8 9 10 11 12 14 16 20 24 32,2) \
	$(call basin,11,12,8) $(call basin,11,24 48,2) \
	$(call basin,15,16 17 18 20 24,8) $(call basin,15,32 40 48 64,2) \
	$(call basin,19,40,2) $(call basin,23,48 96,2) \
	$(call basin,31,32,8) $(call basin,31,64 80 96 128,2) \
	$(call basin,47,96 192,2) $(call basin,63,128 256,2)

basin-finding.txt = fill-in 'With Nc = N + 1 the largest amplitude that is stabilised is \
	(basin-7-8.tsv) at N = 7, (basin-15-16.tsv) at N = 15 and (basin-31-32.tsv) at N = 31. With \
	Nc = 2N + 2 it is (basin-7-16.tsv), (basin-15-32.tsv) and (basin-31-64.tsv). More pairs need \
	not help: at N = 15, Nc = 17 gives (basin-15-17.tsv) and Nc = 64 gives (basin-15-64.tsv).'
