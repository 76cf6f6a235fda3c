STUDIES += matched
PRACTICAL += matched
matched.title = Intensities that are matched to the displaced sheet
matched.caption = Matched actuation chooses the intensities with which real actuators give the \
	displaced sheet the velocity that the design asks for. Panel (a) shows the largest amplitude \
	that it stabilises, beside actuation on the flat sheet and exact actuation, with Nc = 2N + 2. \
	An arrow marks where we tried no larger amplitude. Panel (b) shows the largest intensity up \
	to t = 2, under matched actuation and on the flat sheet. $(criterion)
matched.conclusion = Real actuators stabilise the paper's main case if their intensities are \
	matched to the shape of the sheet. That costs little at the paper's amplitude, but the \
	intensities rise steeply with the amplitude and with the resolution.
matched.loads = thresholds.gp
matched.data = basin.tsv actuation.tsv matched.tsv matched-peaks.tsv

# $(call matched,N,PAIRS,LOW HIGH PERCENT). Beyond these brackets the intensities are so large that
# the runs need MPFR, and take minutes.
matched = $(call sweep,matched-$1-%.tsv,$2,$$(call largest,$3, \
	$$(call design,-N $1 --pairs %) --actuation matched --amplitude {}))
matched.tsv = gather $(call matched,3,8,0.1 1 2) $(call matched,7,16,0.1 1 2) \
	$(call matched,11,24,0.5 0.7 6) $(call matched,15,32,0.5 0.7 6) \
	$(call matched,23,48,0.35 0.4 15) $(call matched,31,64,0.26 0.3 16)

# $(call matched_peaks,N,PAIRS,AMPLITUDES)
matched_peaks = $(foreach law,linear matched,$(call sweep,intensity-$(law)-$1-%.tsv,$3, \
	vs-simulate $(call design,-N $1 --pairs $2) --actuation $(law) --amplitude % --arith mpfr \
	--digits 6 --time 2 --samples 20 | vs-energy --intensities | vs-show intensities --digits 6 --csv | largest-entry))
matched-peaks.tsv = gather $(call matched_peaks,7,16,0.05 0.1 0.2 0.3 0.4 0.5 0.6) \
	$(call matched_peaks,15,32,0.05 0.1 0.2 0.3 0.4 0.5) $(call matched_peaks,31,64,0.1 0.2 0.25)

matched-finding.txt = fill-in 'At N = 15, matched actuation stabilises amplitudes up to \
	(matched-15-32.tsv), against (actuation-15-32.tsv) for exact actuation and (basin-15-32.tsv) \
	on the flat sheet. At N = 31 it stabilises (matched-31-64.tsv). From the amplitude 0.2 of the \
	paper, its largest intensity there is (intensity-matched-31-0.2.tsv 1), against \
	(intensity-linear-31-0.2.tsv 1) on the flat sheet. From the amplitude 0.4 at N = 15 it is \
	(intensity-matched-15-0.4.tsv 1), against (intensity-linear-15-0.4.tsv 1).'
