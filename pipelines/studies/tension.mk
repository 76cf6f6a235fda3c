STUDIES += tension
PRACTICAL += tension
tension.title = How few actuators hold a sheet with surface tension
tension.caption = With the surface tension σ, only the wavenumbers up to N2 < 1/(2σ) grow. The \
	gain is designed for those, and acts by exact actuation on a sheet of 31 or 63 wavenumbers. \
	Panel (a) shows runs with σ = 0.12 from the amplitude 0.2, on both grids. Ripples that no \
	gain sees remain, and panel (b) shows their largest energy from t = 20 to 30. The sheet is \
	held if that is less than a hundredth of the initial energy. Panel (c) shows the fewest pairs \
	from which on it is held, beside the guess of the paper and the least that the linear model \
	needs.
tension.conclusion = With surface tension a few real actuators hold the sheet, and the result does \
	not depend on the grid. The number that the paper guesses is enough at each tension in this \
	study, and at most of them fewer will do.
tension.loads = thresholds.gp
tension.data = $(tension_runs) tension-ripples.tsv tension.tsv

# Each tension, and after the colon its N2.
tension_cases = 0.2:2 0.15:3 0.12:4 0.08:6 0.06:8 0.045:11
tension_grids = 31 63

# $(call tension_run,SIGMA,N2,PAIRS)
tension_run = vs-simulate $(call design,-N $2 --pairs $3 --tension $1) --actuation exact \
	--time 30 --samples 150 --digits 2

tension_runs = $(foreach grid,$(tension_grids),$(call sweep,tension-$(grid)-%.vs,5 6 10, \
	$$(call tension_run,0.12,4,%) --modes $(grid) | vs-energy))

# For each N2, the numbers of pairs from N2 + 1 up to the paper's 2 (N2 + 1).
tension_pairs_2 = 3 4 5 6
tension_pairs_3 = 4 5 6 7 8
tension_pairs_4 = 5 6 7 8 9 10
tension_pairs_6 = 7 8 9 10 11 12 13 14
tension_pairs_8 = 9 10 11 12 13 14 15 16 17 18
tension_pairs_11 = 12 13 14 15 16 17 18 19 20 21 22 23 24

# $(call tension_ripples,GRID,SIGMA,N2)
tension_ripples = $(call sweep,ripples-$1-$2-$3-%.tsv,$(tension_pairs_$3), \
	$$(call tension_run,$2,$3,%) --modes $1 | vs-energy | \
	vs-show outcome energy --digits 6 --csv | late-energy 20)
tension_fewest = $(call sweep,tension-$1-$2-%.tsv,$3,fewest-pairs 0.01 $(tension_ripples))

# $(call tension_sweep,FUNCTION,GRIDS)
tension_sweep = $(foreach grid,$2,$(foreach case,$(tension_cases), \
	$(call $1,$(grid),$(firstword $(subst :, ,$(case))),$(lastword $(subst :, ,$(case))))))
tension-ripples.tsv = gather $(call tension_sweep,tension_ripples,63)
tension.tsv = gather $(call tension_sweep,tension_fewest,$(tension_grids))

# The number of tensions at which the two grids give different answers.
tension-changes.tsv = cut -f 2- tension.tsv | sort | uniq -u | cut -f 1 | uniq | wc -l

tension-finding.txt = fill-in 'From the amplitude 0.2 the sheet is held by \
	(tension-63-0.2-2.tsv 1) pairs for σ = 0.2, (tension-63-0.12-4.tsv 1) for σ = 0.12 and \
	(tension-63-0.045-11.tsv 1) for σ = 0.045, where the paper guesses 6, 10 and 24. Halving the \
	grid changes the answer for (tension-changes.tsv 1) of the $(words $(tension_cases)) tensions.'
