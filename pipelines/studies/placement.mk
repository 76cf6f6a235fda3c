STUDIES += placement
PRACTICAL += placement
placement.title = Misplaced actuators
placement.caption = The gain is designed for equally spaced actuators, with Nc = 2N + 2. Each \
	actuator is then moved at random by up to d in x and in y. Panel (a) shows nonlinear runs at N \
	= 15 from the initial amplitude 0.2, for one random draw. Panel (b) shows the largest d that \
	is stabilised for each of four draws, and a power law that is fitted to the linear runs. \
	$(criterion)
placement.conclusion = The actuators need not stand precisely. The loop stays stable when each is \
	misplaced at random by up to a quarter of their spacing, and its limit is at 30 to 40 per cent.
placement.loads = thresholds.gp
placement.data = $(placement_runs) placement.tsv placement-law.tsv

placement_runs = $(call sweep,placement-%.vs,0 0.04 0.06 0.08,vs-simulate \
	$(call design,-N 15 --pairs 32) --misplace % --time 20 --digits 3 | vs-energy)

# $(call placement,KIND,OPTION,N): a bisection for each draw. Far above the threshold a linear run
# outgrows double precision and is slow, so the bracket is lower for large N.
placement = $(call sweep,placement-$1-$3-%.tsv,1 2 3 4, \
	$(call largest,$(if $(filter 5 7 11,$3),0.04 0.5,0.01 0.1) 4, \
		$(call design,-N $3) $2 --seed % --misplace {}))
placement_linear = $(foreach n,$1,$(call placement,linear,--linear,$n))
placement.tsv = gather $(call placement_linear,5 7 11 15 23 31) \
	$(foreach n,5 7 11 15,$(call placement,nonlinear,--amplitude 0.2,$n))

placement-law.tsv = grep ^linear placement.tsv | cut -f 2,4 | power-law
placement-worst.tsv = sort -g $(call placement_linear,31) | sed -n 1p

placement-finding.txt = fill-in 'The misplacement that the linear loop tolerates is close to \
	(placement-law.tsv 1) N^(placement-law.tsv 2), although the gains grow like exp(N). At N = 31 \
	the worst of four draws tolerates (placement-worst.tsv), at a distance 1 from the sheet.'
