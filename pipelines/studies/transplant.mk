STUDIES += transplant
LEADING += transplant
transplant.title = One compensator on other layers
transplant.caption = The compensator from the sheet controls waves 1 to 4, and knows neither the \
	thickness nor the viscosity. It acts on linear flows that start from waves 1 to 5. Panel (a) \
	shows their growth rate from t = 30 to 60, or 6 to 12 for the thinnest layer. \
	That is measured on a run, and is no proof of \
	stability. Panel (b) shows the cost of those that decay, which is the integral of the energy \
	and the squared intensities, over that of state feedback from a design on the layer itself.
transplant.loads = thresholds.gp
transplant.data = transplant.tsv

transplant_thicknesses = 0.15 0.2 0.3 0.4
transplant_viscosities = 0.0003 0.001 0.003

# The thinnest layers grow at once, and a long run of theirs is slow to resolve.
transplant_time = $(if $(filter 0.15,$2),12 --samples 48,60 --samples 240)
transplant_run = --linear --wavenumbers 1-5 --time $(transplant_time) --digits 2 | \
	vs-energy --intensities | flow-summary

# $(call transplant_row,VISCOSITY,THICKNESS): the row of flow-summary for each of the two controllers.
transplant_layer = $(call sweep,layer-$1-%.vs,$2,vs-layer --viscosity $1 --thickness % --sensors 10)
transplant_row = $(call sweep,transplant-$1-%.tsv,$2,paste \
	$(call sweep,carried-$1-%.tsv,$2,vs-flow $(layer_sheet) --plant $(transplant_layer) $(transplant_run)) \
	$(call sweep,native-$1-%.tsv,$2,vs-care $(transplant_layer) | vs-gain | vs-flow $(transplant_run)))
transplant.tsv = gather $(foreach viscosity,$(transplant_viscosities), \
	$(foreach thickness,$(transplant_thicknesses),$(call transplant_row,$(viscosity),$(thickness))))

transplant-finding.txt = awk '$$4 ~ /^-/ { decays++; ratio = sprintf("%.2g", $$5 / $$8) + 0; \
			if (!low || ratio < low) low = ratio; if (ratio > high) high = ratio; next } \
		{ list = list (list ? "; " : "") "δ = " $$2 ", ν = " $$1 ($$4 == "NaN" ? " (not resolved)" : "") } \
	END { printf "The compensator from the sheet makes %d of %d linear flows decay", decays, NR; \
		if (decays) printf ", at %g to %g times the cost of a viscous design", low, high; \
		print "." (list ? " The others have " list "." : "") }' transplant.tsv
