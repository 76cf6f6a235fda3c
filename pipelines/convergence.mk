# make convergence: every run behind the paper's figures again, with half the tolerance and a
# design of 20 more digits. It fails if an energy changes by more than CONVERGED.

CONVERGED = 1e-5

# The files that the figures plot, and those that these are made from.
mentioned_in = $(filter %.vs %.tsv,$(foreach file,$1,$(subst <, ,$($(file)))))
plotted := $(foreach name,$(FIGURES),$($(name).data))
plotted := $(sort $(plotted) $(call mentioned_in,$(plotted)))

# The controlled runs among them, and their designs.
designs_in = $(filter design-%.vs,$($1))
runs := $(foreach file,$(plotted), \
	$(and $(filter vs-simulate,$($(file))),$(call designs_in,$(file)),$(file)))
designs := $(sort $(foreach run,$(runs),$(call designs_in,$(run))))

finer_design = $(subst | vs-care,--digits $$(more-digits 20 B $1) | vs-care,$($1))
finer_run = $(patsubst design-%,finer-design-%,$(subst vs-simulate,vs-simulate --tol 5e-11,$($1)))
$(foreach file,$(designs),$(eval finer-$(file) = $$(call finer_design,$(file))))
$(foreach file,$(runs),$(eval finer-$(file) = $$(call finer_run,$(file))))

convergence.tsv = energy-changes $(foreach run,$(runs),$(run) finer-$(run))

.PHONY: convergence
convergence: $(STREAMS)/convergence.tsv
	@awk -v limit=$(CONVERGED) '{ print } $$2 + 0 >= largest { largest = $$2 + 0; run = $$1 } END { \
		printf "largest relative change of an energy: %.2g, in %s\n", largest, run; \
		exit largest > limit + 0 }' $<
