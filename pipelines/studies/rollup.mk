STUDIES += rollup
LEADING += rollup
rollup.title = A viscous layer under control
rollup.caption = The layer obeys the Navier-Stokes equations, with the defaults of vs-layer and the \
	amplitude 0.1. The maps show its vorticity at t = 8 without control, under state feedback from \
	the viscous design, and under the compensator that was designed on a sheet, which sees only \
	ten pairs of sensors. Beside them is the kinetic energy of the waves.
rollup.loads = field.gp
rollup.data = field-free-8.vs field-state-8.vs field-sheet-8.vs \
	$(call layer_run,free,$(layer_free),0.1) $(call layer_run,10,$(layer_state),0.1) \
	$(call layer_run,sheet,$(layer_sheet),0.1)
rollup.extra = rollup.gif

field-state-8.vs = $(call layer_field,state,8)

rollup_rows := $(call layer_rows,free,$(layer_free),0.1) $(call layer_rows,sheet,$(layer_sheet),0.1)
rollup-finding.txt = fill-in 'By t = $(LAYER_TIME) the waves have (flow-free-0.1.tsv 1) times their \
	first energy without control, and (flow-sheet-0.1.tsv 1) times under the compensator from the \
	sheet. State feedback from the viscous design leaves (flow-10-0.1.tsv 1) of it.'

rollup_film = vs-flow $1 --amplitude 0.1 --time 14 --samples 35 | vs-energy --vorticity --points 128
rollup-free.vs = $(call rollup_film,$(layer_free))
rollup-held.vs = $(call rollup_film,$(layer_sheet))

rollup: $(PICTURES)/rollup.gif
$(PICTURES)/rollup.gif: $(STREAMS)/rollup-free.vs $(STREAMS)/rollup-held.vs $(BIN)/vs-plot
	@mkdir -p $(@D) && $(call announce,$@,vs-plot vorticity > $@) && ($(IN_STREAMS) && \
		vs-plot vorticity --each rollup-free.vs rollup-held.vs -o $(@F)) && mv $(STREAMS)/$(@F) $@
