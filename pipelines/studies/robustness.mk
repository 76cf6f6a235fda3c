STUDIES += robustness
PRACTICAL += robustness
robustness.title = A plant that differs from its model
robustness.caption = One controller is designed for the sharp sheet, with N = 7 and 16 pairs of \
	sensors, and one for the tension 0.12, with N = 4 and 10 pairs. The panels show the largest \
	growth rate of their linear loops when (a) the actuators stand at another distance than 1, or \
	(b) the tension is another. The plant keeps the wavenumbers of the design. Panel (c) shows the \
	largest amplitude that the first controller stabilises when each intensity is limited. \
	$(criterion)
robustness.loads = thresholds.gp
robustness.data = robustness-rates.tsv robustness-limits.tsv

robust_sharp = -N 7 --sensors 16
robust_taut = -N 4 --sensors 10 --tension 0.12
robust_design = $(call sweep,robust-%.vs,$1,vs-model $(robust_$1) | $(compensator))

# $(call robust_rate,MODEL,FEEDBACK,OPTION VALUE)
robust_rate = vs-eig $(robust_design) --plant <(vs-model $(robust_$1) --$3) --feedback $2 --digits 4 | \
	vs-show poles_closed --rows 1 --columns 1 --csv | tail -n 1
# $(call robust_rates,MODEL,OPTION,VALUES)
robust_rates = $(foreach feedback,state output, \
	$(call sweep,rate-$1-$2-$(feedback)-%.tsv,$3,$(call robust_rate,$1,$(feedback),$2 %)))
robust_distances = 0.5 0.6 0.7 0.8 0.9 0.95 1 1.02 1.04 1.06 1.08 1.1 1.15 1.2 1.3
robust_tensions = 0.1 0.11 0.115 0.12 0.125 0.13 0.14 0.15 0.17 0.2
robustness-rates.tsv = gather $(call robust_rates,sharp,distance,$(robust_distances)) \
	$(call robust_rates,taut,distance,$(robust_distances)) \
	$(call robust_rates,taut,tension,$(robust_tensions))

# $(call robust_edge,NAME,MODEL,OPTION,LOW HIGH,SIGN): where the rate loses the sign that it has at LOW.
robust_edge = $(foreach feedback,state output,$(call sweep,edge-$1-%.tsv,$(feedback),bisect $4 0.5 \
	'$(call robust_rate,$2,$(feedback),$3 {}) | awk "{ print (\$$$$1 $5 0 ? \"yes\" : \"no\") }"'))
robust_edges := $(call robust_edge,far,sharp,distance,1 1.5,<) \
	$(call robust_edge,slack,taut,tension,0.1 0.12,>) \
	$(call robust_edge,taut,taut,tension,0.12 0.5,<)

robust_limits = 0.01 0.03 0.1 0.3 1
robustness-limits.tsv = gather $(foreach feedback,state output, \
	$(call sweep,limit-$(feedback)-%.tsv,$(robust_limits),$(call largest,0.01 0.8 6, \
		$(call robust_design,sharp) --feedback $(feedback) --saturate % --amplitude {})))

robustness-finding.txt = fill-in 'On the sharp sheet, state feedback stays stable \
	up to (edge-far-state.tsv 1 3) times \
	the distance of its design, and output feedback up to (edge-far-output.tsv 1 3) times. Designed \
	for the tension 0.12, they need at least (edge-slack-state.tsv 2 3) and (edge-slack-output.tsv 2 3), \
	and bear (edge-taut-state.tsv) and (edge-taut-output.tsv). With intensities of at most 0.01 \
	they stabilise the amplitudes (limit-state-0.01.tsv) and (limit-output-0.01.tsv), and with 0.1, \
	(limit-state-0.1.tsv) and (limit-output-0.1.tsv).'
