STUDIES += penalty
penalty.title = Two ways to charge for control
penalty.caption = The paper's results charge for the intensities, by r |g|². The alternative \
	is to charge for the velocity that they induce, by r |Bg|². Both are shown for N = 31 and Nc = \
	64. Panels (a) and (b) show the energies of linear runs from wavenumbers 1 and 4, integrated \
	up to t = 20. Panel (c) shows the largest amplitude of wavenumber 1 that is stabilised on the \
	nonlinear sheet. $(criterion)
penalty.loads = thresholds.gp
penalty.data = penalty-integrals.tsv penalty.tsv

penalty_costs = 0.01 0.03 0.1 0.3 1 3 10 30 100
penalty_design = $(call design,-N 31 --pairs 64 --basis modal --penalty $1 --cost $2)

# $(call penalty_integrals,PENALTY,WAVENUMBER)
penalty_integrals = $(call sweep,integrals-$1-$2-%.tsv,$(penalty_costs),vs-simulate \
	$$(call penalty_design,$1,%) --linear --wavenumbers $2 --time 20 --samples 4000 | $(summary))
penalty-integrals.tsv = gather $(foreach penalty,intensity velocity, \
	$(call penalty_integrals,$(penalty),1) $(call penalty_integrals,$(penalty),4))

penalty.tsv = gather $(foreach penalty,intensity velocity, \
	$(call sweep,penalty-$(penalty)-%.tsv,$(penalty_costs), \
		$$(call largest,0.1 1.5 2,$$(call penalty_design,$(penalty),%) --amplitude {})))

penalty-finding.txt = fill-in 'As r goes from 100 to 0.01, the actuation energy spent on \
	wavenumber 4 goes from (integrals-intensity-4-100.tsv 2) to (integrals-intensity-4-0.01.tsv 2) \
	under the intensity penalty, and from (integrals-velocity-4-100.tsv 2) to \
	(integrals-velocity-4-0.01.tsv 2) under the velocity penalty. The largest amplitude that is \
	stabilised goes from (penalty-intensity-100.tsv) to (penalty-intensity-0.01.tsv) under the \
	first, and from (penalty-velocity-100.tsv) to (penalty-velocity-0.01.tsv) under the second.'
