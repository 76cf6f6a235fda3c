# The paper's claims. Each topic is an awk program here, which reads the streams named in its
# command and prints a row for each claim; verdicts.awk has the criteria.

claims.tsv = cat <(printf 'claim\tpaper\tmeasured\tverdict\n') \
	claims-controllability.tsv claims-numerics.tsv claims-closed-loop.tsv claims-pairs.tsv \
	claims-response.tsv claims-parameters.tsv claims-observability.tsv

usual_design = $(call modal_design,-N 31 --pairs 64)

# The paper sizes its initial conditions by max|zeta|, and so do we; the sheet's height is then that
# amplitude over sqrt(2). But its "3% of the sheet length" suggests that 0.2 is the height. These are
# the amplitudes whose heights are the paper's numbers.
height_0.02 = --amplitude 0.0282843
height_0.05 = --amplitude 0.0707107
height_0.2 = --amplitude 0.282843

# $(call by_height,FIGURE,VALUES,ARGUMENTS): nonlinear runs of a figure under that reading.
by_height = $(call sweep,$1-height-%.vs,$2,vs-simulate $3 --digits 5 | vs-energy)

claims-controllability.tsv = judge controllability poles.vs \
	rank-vortex.vs rank-vortex-few.vs rank-vortex-staggered.vs rank-unconstrained.vs rank-odd.vs \
	$(call sweep,rank-%.vs,10 31 32,vs-model -N 31 --pairs % | vs-rank) \
	$(call sweep,rank-staggered-%.vs,32 64,vs-model -N 31 --pairs % --layout staggered | vs-rank) \
	$(call sweep,authority-%.vs,1 1.5,vs-model -N 31 --pairs 64 --distance % | vs-rank --authority) \
	poles-offset.vs
rank-vortex.vs = vs-model -N 31 --pairs 32 --actuator vortex | vs-rank
rank-vortex-few.vs = vs-model -N 31 --pairs 31 --actuator vortex | vs-rank
rank-vortex-staggered.vs = vs-model -N 31 --pairs 32 --actuator vortex --layout staggered | vs-rank
rank-unconstrained.vs = vs-model -N 31 --pairs 1 --unconstrained | vs-rank
rank-odd.vs = vs-model -N 30 --pairs 31 --layout staggered | vs-rank
poles-offset.vs = vs-eig $(call design,-N 31 --pairs 32 --offset 0.25) --digits 15

claims-numerics.tsv = judge numerics $(precision.data) poles.vs distance-nonlinear-1.vs \
	tolerance.vs start-only.vs
tolerance.vs = vs-simulate $(usual_design) --tol 1e-8 | vs-energy
start-only.vs = vs-model -N 31 --pairs 32 --digits 14 | vs-care | vs-gain | vs-eig --digits 3

claims-closed-loop.tsv = judge closed-loop poles.vs uncontrolled.vs full-weight.vs \
	distance-linear-1.vs distance-nonlinear-1.vs \
	$(call sweep,modal-%.vs,32 64 128,vs-eig $$(call modal_design,-N 31 --pairs %) --digits 15) \
	$(call both_models,vortex,64,$$(call modal_design,-N 31 --pairs % --actuator vortex))
uncontrolled.vs = vs-simulate $(usual_design) --open-loop --digits 3 --time 4 | vs-energy
full-weight.vs = vs-simulate $(call modal_design,-N 31 --pairs 64 --weight full) --linear | vs-energy

# $(call fewest_pairs,NAME,DESIGN,OPTIONS): N = 31 and Nc = 32, with a choice that the paper leaves
# open. These runs need MPFR, so they are short and have only the digits that a verdict needs.
fewest_pairs = $(call sweep,fewest-$1-%.vs,0.02 0.05,vs-simulate \
	$(call modal_design,-N 31 --pairs 32 $2) --amplitude % $3 --digits 3 --time 3 --samples 60 | vs-energy)

claims-pairs.tsv = judge pairs $(resolution.data) $(pairs.data) \
	$(call fewest_pairs,point-vortex,,--quadrature point-vortex) \
	$(call fewest_pairs,nyquist,,--nyquist keep) \
	$(call fewest_pairs,offset,--offset 0.25,) \
	fewest-both-0.02.vs \
	$(call by_height,fewest,0.02 0.05, \
		$(call modal_design,-N 31 --pairs 32) $$(height_%) --time 3 --samples 60) \
	$(call by_height,pairs,64 128, \
		$$(call modal_design,-N 31 --pairs %) $(height_0.05) --samples 400) \
	$(call sweep,pairs-point-vortex-%.vs,64 128,vs-simulate $$(call modal_design,-N 31 --pairs %) \
		--amplitude 0.05 --samples 400 --quadrature point-vortex | vs-energy) \
	$(call sweep,large-%.vs,32 64,vs-simulate $$(call modal_design,-N 31 --pairs %) \
		--amplitude 0.28 --digits 2 --time 4 | vs-energy)
fewest-both-0.02.vs = vs-simulate $(call modal_design,-N 31 --pairs 32 --offset 0.25) --amplitude 0.02 \
	--nyquist keep --digits 3 --time 3 --samples 60 | vs-energy

claims-response.tsv = judge response evolution-linear.vs evolution-nonlinear.vs \
	intensities-linear.vs intensities-nonlinear.vs intensities-disturbed.vs \
	intensities-double.vs intensities-point-vortex.vs intensities-height.vs evolution-half.vs
evolution-half.vs = vs-simulate $(usual_design) --time 4 --samples 4 --amplitude 0.1 | \
	vs-energy --spectrum
intensities-height.vs = $(intensities_run) --arith mpfr $(height_0.2) | vs-energy --intensities
intensities-double.vs = $(intensities_run) --arith double | vs-energy --intensities --force
intensities-point-vortex.vs = $(intensities_run) --arith mpfr --quadrature point-vortex | \
	vs-energy --intensities

claims-parameters.tsv = judge parameters $(distance.data) $(cost.data) $(wavenumber.data) \
	$(superposition.data) modal-64.vs \
	$(call by_height,distance,0.1 1 1.5,$(distance_design) $(height_0.2)) \
	$(call by_height,cost,0.01 1 100,$(cost_design) $(height_0.2)) \
	$(call by_height,wavenumber,1 2 4,$(usual_design) --wavenumbers % --time 5 $(height_0.2)) \
	$(call by_height,superposition,1-4,$(usual_design) --wavenumbers % $(height_0.2))

claims-observability.tsv = judge observability sensor.vs \
	$(call sweep,sensor-row-%.vs,1 2, \
		cat sensor.vs <(vs-show H --rows % --digits 32 sensor.vs | vs-pack --digits 32 H=-) | \
		vs-rank --observability)
sensor.vs = vs-model -N 31 --sensor 0.3,1 | vs-rank --observability

$(foreach topic,$(patsubst claims-%.tsv,%,$(filter claims-%.tsv,$(claims.tsv))), \
	$(eval $(STREAMS)/claims-$(topic).tsv: \
		$(addprefix $(PIPELINES)/claims/,$(topic).awk streams.awk verdicts.awk) $(BIN)/vs-show))

$(PICTURES)/claims.tsv: $(STREAMS)/claims.tsv
	@mkdir -p $(@D) && cp $< $@.part && mv $@.part $@

.PHONY: claims
claims: $(PICTURES)/claims.tsv
	@$(if $(ON_ONE_LINE),printf '$(ERASE_LINE)' >&2 &&) cat $<
