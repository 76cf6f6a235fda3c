STUDIES += krasny
krasny.title = Krasny's roll-up and singular time
krasny.caption = This repeats Krasny's test (J. Comput. Phys. 65, 1986) without control, in his \
	units, in which the period is 1. Panel (a) shows the sheet at t = 1 for two sizes δ of the \
	vortex blobs. Panels (b) and (c) compare the largest height and the length with his Table I, \
	on 400 points as he had. Panel (d) shows the width of the strip in which the sheet without \
	blobs is analytic. That sheet turns singular when the width reaches zero.
krasny.conclusion = The simulator reproduces Krasny's table of the rolled-up sheet, and comes close \
	to his time of the singularity.
krasny.loads = sheets.gp
krasny.data = krasny.tsv krasny-blob-0.1.vs krasny-blob-0.25.vs $(krasny_sharp) krasny-time.tsv

# His Table I. Each row has δ, the largest height at t = 0.5 and at t = 1, and the length at t = 1.
krasny_table = \
	0.5,0.0233,0.0561,1.034 0.475,0.0239,0.0590,1.039 0.45,0.0246,0.0622,1.044 \
	0.425,0.0253,0.0656,1.051 0.4,0.0261,0.0693,1.059 0.375,0.0269,0.0733,1.069 \
	0.35,0.0278,0.0776,1.082 0.325,0.0287,0.0821,1.099 0.3,0.0296,0.0868,1.123 \
	0.275,0.0307,0.0915,1.158 0.25,0.0318,0.0960,1.207 0.225,0.0329,0.1000,1.274 \
	0.2,0.0342,0.1034,1.358 0.175,0.0355,0.1064,1.464 0.15,0.0369,0.1088,1.601 \
	0.125,0.0383,0.1109,1.774 0.1,0.0398,0.1128,1.996 0.075,0.0414,0.1142,2.331 \
	0.05,0.0429,0.1155,2.790
krasny-his.tsv = printf '%s\n' $(krasny_table) | tr , '\t'
krasny_sizes = $(foreach row,$(krasny_table),$(firstword $(subst $(comma), ,$(row))))

# His lengths and times are ours over 2π.
krasny_period = 6.283185307
krasny_run = vs-model --pairs 1 $1 | vs-simulate --open-loop --amplitude 0.0888577 $2

krasny_blobs := $(call sweep,krasny-blob-%.vs,$(krasny_sizes),$(call krasny_run,-N 199 --blob %, \
	--time $(krasny_period) --samples 2 --digits 5) | vs-energy --geometry --shape)
krasny-ours.tsv = gather $(call sweep,krasny-%.tsv,$(krasny_sizes), \
	vs-show geometry --digits 6 --csv --rows 2:3 krasny-blob-%.vs | \
	awk -F , -v OFS='\t' -v p=$(krasny_period) 'NR == 2 { half = $$$$3 } \
		END { print half / p, $$$$3 / p, $$$$2 / p }')
# Each row has δ and his three values, and then δ and ours.
krasny.tsv = paste krasny-his.tsv krasny-ours.tsv

# The largest difference in a height, and the largest in a length for δ ≥ 0.2 and below, in percent.
krasny-differences.tsv = awk -v OFS='\t' ' \
	function raise(k, x) { if (x ^ 2 > most[k] ^ 2) most[k] = sqrt(x ^ 2) } \
	{ raise(1, $$6 - $$2); raise(1, $$7 - $$3); raise($$1 >= 0.2 ? 2 : 3, 100 * ($$8 / $$4 - 1)) } \
	END { print most[1], most[2], most[3] }' krasny.tsv

krasny_sharp = $(call sweep,krasny-sharp-%.vs,63 127 255,$(call krasny_run,-N %, \
	--time 2.5 --samples 100 --cutoff 1e-13 --digits 5) | vs-energy --geometry)
krasny-time.tsv = vs-show t_singular --digits 6 --csv krasny-sharp-255.vs | \
	awk -v p=$(krasny_period) 'END { printf "%.3f\n", $$1 / p }'

krasny-finding.txt = fill-in "Over the $(words $(krasny_table)) rows of Krasny's table, our heights \
	differ from his by at most (krasny-differences.tsv 1). Our lengths differ by at most \
	(krasny-differences.tsv 2)% for δ ≥ 0.2, and by (krasny-differences.tsv 3)% for smaller blobs. \
	Without blobs the fitted strip closes at t = $$(cat krasny-time.tsv), where he gives 0.375."
