STUDIES += slots
LEADING += slots
slots.title = How few slots hold a viscous layer
slots.caption = Waves 1 to 4 grow, so the paper would guess 10 pairs of slots. Four pairs or fewer \
	cannot act on the wave whose number is theirs. The panels show the energy of the waves under \
	state feedback (a) from the amplitude 0.1, and (b) at t = $(LAYER_TIME), as a share of the \
	first. The layer counts as held if less than a hundredth is left.
slots.loads = thresholds.gp
slots.data = slots.tsv $(foreach pairs,$(slots_pairs),flow-$(pairs)-0.1.vs)

# With few slots, larger amplitudes make flows that take minutes to resolve.
slots_pairs = 5 6 8 10
slots_amplitudes = 0.025 0.05 0.1 $(if $(filter 8 10,$1),0.2)
slots.tsv = gather $(foreach pairs,$(slots_pairs), \
	$(call layer_rows,$(pairs),$(call layer_design,$(pairs)),$(call slots_amplitudes,$(pairs))))

slots-finding.txt = awk '$$3 != "NaN" && $$3 < 0.01 && !lost[$$1] { held[$$1] = $$2; next } \
		{ lost[$$1] = 1 } \
	END { for (k = 1; k <= $(lastword $(slots_pairs)); k++) if (k in held) { \
			if (!fewest) fewest = k; \
			list = list (list ? ", " : "") (lost[k] ? "" : "at least ") held[k] " with " k } \
		if (!fewest) print "None of these numbers of slots holds the layer."; \
		else print "The layer is held by " fewest " pairs of slots, where the paper guesses 10.", \
			"Of the amplitudes tried, the largest that is held is " list " pairs." }' slots.tsv
