STUDIES += blobs
blobs.title = Roll-up of a regularised sheet, and late control
blobs.caption = The sheet consists of vortex blobs of size δ = 0.3, with N = 63, Nc = 128 and \
	the initial amplitude 0.1. Panels (a) to (c) show it without control, and with control from t \
	= 5. Panel (d) shows the energy when the control is switched on at several times. Panel (e) \
	shows the latest such time at which the sheet is still stabilised. It also shows that time \
	when the run is judged at t = 40, and under exact actuation with N = 31. $(criterion)
blobs.loads = thresholds.gp sheets.gp
blobs.data = blobs-free.vs blobs-controlled.vs $(blobs_runs) blobs.tsv
blobs.extra = blobs.gif

blobs_design = $(call design,-N $1 --basis modal --blob $2) --amplitude 0.1

blobs_shape = vs-simulate $(call blobs_design,63,0.3) --time 12 --samples 60 $1 | vs-energy --shape
blobs-free.vs = $(call blobs_shape,--open-loop)
blobs-controlled.vs = $(call blobs_shape,--control-from 5)
blobs_runs = $(call sweep,blobs-from-%.vs,0 5 6 7 40, \
	vs-simulate $(call blobs_design,63,0.3) --control-from % --time 40 --digits 3 | vs-energy)

# $(call blobs_latest,NAME,SIZES,N,OPTIONS,TIME)
blobs_latest = $(call sweep,blobs-$1-%.tsv,$2, \
	$$(call largest,2 10 2,$$(call blobs_design,$3,%) $4 --control-from {},$5))
blobs_sizes = 0.1 0.15 0.2 0.3 0.4 0.5
blobs.tsv = gather $(call blobs_latest,flat,$(blobs_sizes),63) \
	$(call blobs_latest,long,$(blobs_sizes),63,,40) \
	$(call blobs_latest,exact,0.3 0.4 0.5,31,--actuation exact)

blobs-finding.txt = fill-in 'From amplitude 0.1, control may start as late as \
	t = (blobs-flat-0.1.tsv) for δ = 0.1, (blobs-flat-0.3.tsv) for δ = 0.3 and (blobs-flat-0.5.tsv) \
	for δ = 0.5. For δ = 0.3 that becomes (blobs-long-0.3.tsv) if the sheet must still be flat at \
	t = 40, and (blobs-exact-0.3.tsv) under exact actuation.'

blobs: $(PICTURES)/blobs.gif
$(PICTURES)/blobs.gif: $(addprefix $(PIPELINES)/studies/,blobs-film.gp sheets.gp) $(DRAWING) \
		$(STREAMS)/blobs-free.vs $(STREAMS)/blobs-controlled.vs
	$(call gnuplot,$<)
