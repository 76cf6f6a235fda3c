STUDIES += efficiency
LEADING += efficiency
efficiency.title = The energy that control takes
efficiency.caption = A point source has infinite energy, but the work of a slot is finite. Panel (a) \
	shows the balance of the perturbation's kinetic energy under state feedback, from the amplitude \
	0.1. What is removed has been dissipated or returned to the base flow, less the net work of the \
	slots. Panel (b) shows the efficiency, which is the energy removed by t = $(LAYER_TIME) over \
	that work. The slots do most of their work at the start, and then get much of it back.
efficiency.loads = thresholds.gp
efficiency.data = efficiency.tsv flow-10-0.1.vs

# $(call efficiency_rows,NAME,DESIGN OPTIONS,AMPLITUDES): the efficiency, and the percentage of the
# perturbation's losses that the base flow takes.
efficiency_rows = $(foreach amplitude,$3,$(call sweep,efficiency-$1-%.tsv,$(amplitude), \
	vs-show budget --rows end --digits 6 --csv $(call layer_run,$1,$2,$(amplitude)) | \
	awk -F , -v OFS='\t' 'END { whole = $$$$1 == $(LAYER_TIME); \
		print whole ? $$$$2 / $$$$5 : "NaN", whole ? 100 * $$$$3 / ($$$$3 - $$$$4) : "NaN" }'))
efficiency.tsv = gather $(call efficiency_rows,10,$(layer_state),0.025 0.05 0.1 0.2) \
	$(call efficiency_rows,sheet,$(layer_sheet),0.025 0.05 0.1)

efficiency-finding.txt = fill-in 'From the amplitude 0.1, state feedback removes \
	(efficiency-10-0.1.tsv 1) times the energy that its slots put in. The compensator from the sheet \
	removes (efficiency-sheet-0.1.tsv 1) times as much as it puts in. Of the energy that the \
	perturbation loses, (efficiency-10-0.1.tsv 2)% and (efficiency-sheet-0.1.tsv 2)% go to the base \
	flow, and the rest is dissipated. From 0.2, the efficiency of state feedback is (efficiency-10-0.2.tsv 1).'
