# The paper's claims. Each topic is an awk program here, which reads the streams named in its
# command and prints a row for each claim; verdicts.awk has the criteria.

claims.tsv = cat <(printf 'claim\tpaper\tmeasured\tverdict\n') \
	claims-controllability.tsv claims-numerics.tsv claims-closed-loop.tsv claims-pairs.tsv \
	claims-response.tsv claims-parameters.tsv claims-observability.tsv

usual_design = $(call design,-N 31 --pairs 64)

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
poles-offset.vs = vs-eig $(call design,-N 31 --pairs 32 --offset 0.25)

claims-numerics.tsv = judge numerics $(precision.data) poles.vs distance-nonlinear-1.vs \
	tolerance.vs start-only.vs
tolerance.vs = vs-simulate $(usual_design) --tol 1e-8 | vs-energy
start-only.vs = vs-model -N 31 --pairs 32 --digits 14 | vs-care | vs-gain | vs-eig

claims-closed-loop.tsv = judge closed-loop poles.vs uncontrolled.vs full-weight.vs \
	distance-linear-1.vs distance-nonlinear-1.vs \
	$(call sweep,modal-%.vs,32 64 128,vs-eig $$(call design,-N 31 --pairs % --basis modal)) \
	$(call both_models,vortex,64,$$(call design,-N 31 --pairs % --actuator vortex))
uncontrolled.vs = vs-simulate $(usual_design) --open-loop --digits 3 --time 4 | vs-energy
full-weight.vs = vs-simulate $(call design,-N 31 --pairs 64 --weight full) --linear | vs-energy

# $(call fewest_pairs,NAME,DESIGN,OPTIONS): N = 31 and Nc = 32, with a choice that the paper leaves
# open. These runs need MPFR, so they are short and have only the digits that a verdict needs.
fewest_pairs = $(call sweep,fewest-$1-%.vs,0.02 0.05,vs-simulate \
	$(call design,-N 31 --pairs 32 $2) --amplitude % $3 --digits 3 --time 3 --samples 60 | vs-energy)

claims-pairs.tsv = judge pairs $(resolution.data) $(pairs.data) \
	$(call fewest_pairs,point-vortex,,--quadrature point-vortex) \
	$(call fewest_pairs,nyquist,,--nyquist keep) \
	$(call fewest_pairs,offset,--offset 0.25,) \
	fewest-both-0.02.vs \
	$(call sweep,pairs-point-vortex-%.vs,64 128,vs-simulate $$(call design,-N 31 --pairs %) \
		--amplitude 0.05 --samples 400 --quadrature point-vortex | vs-energy) \
	$(call sweep,large-%.vs,32 64,vs-simulate $$(call design,-N 31 --pairs %) \
		--amplitude 0.28 --digits 2 --time 4 | vs-energy)
fewest-both-0.02.vs = vs-simulate $(call design,-N 31 --pairs 32 --offset 0.25) --amplitude 0.02 \
	--nyquist keep --digits 3 --time 3 --samples 60 | vs-energy

claims-response.tsv = judge response evolution-linear.vs evolution-nonlinear.vs \
	intensities-linear.vs intensities-nonlinear.vs intensities-disturbed.vs \
	intensities-double.vs intensities-point-vortex.vs
intensities-double.vs = $(intensities_run) --arith double | vs-energy --intensities --force
intensities-point-vortex.vs = $(intensities_run) --arith mpfr --quadrature point-vortex | \
	vs-energy --intensities

claims-parameters.tsv = judge parameters $(distance.data) $(cost.data) $(wavenumber.data) \
	$(superposition.data) modal-64.vs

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
	@cat $<
