STUDIES += sampling
PRACTICAL += sampling
sampling.title = A controller that samples
sampling.caption = The controller reads the state once in each period h and holds its intensities \
	in between. Its gain is the optimal one for that period. Panel (a) shows nonlinear runs from \
	the initial amplitude 0.2, with N = 15 and Nc = 32. Panel (b) shows the longest period at which \
	that amplitude is stabilised, and a power law that is fitted for Nc = 2N + 2. $(criterion)
sampling.conclusion = The control need not be continuous, but it must sample faster the more \
	wavenumbers it controls. A gain that is designed for its period keeps the linear loop stable, \
	so the limit comes from the nonlinear terms.
sampling.loads = thresholds.gp
sampling.data = $(sampling_runs) sampling.tsv sampling-law.tsv

# $(call sampled_design,N,PAIRS,PERIOD)
sampled_design = vs-model -N $1 --pairs $2 --basis modal | vs-dare --period $3 | vs-gain

sampling_runs = $(call sweep,sampling-%.vs,0.1 0.4 0.6 0.7,$(call sampled_design,15,32,%) | \
	vs-simulate --time 20 --samples 400 --digits 3 | vs-energy)

# $(call sampling,N,PAIRS,LOW HIGH PERCENT)
sampling = $(call sweep,sampling-$1-%.tsv,$2,bisect $3 '$(call sampled_design,$1,%,{}) | \
	vs-simulate --time 20 $(verdict)')
sampling.tsv = gather $(call sampling,3,4 8,0.5 8 4) $(call sampling,7,8 16,0.2 4 4) \
	$(call sampling,11,12 24,0.1 2 4) $(call sampling,15,16 32,0.05 2 4) \
	$(call sampling,23,48,0.2 1 4) $(call sampling,31,64,0.2 0.8 4)

sampling-law.tsv = awk '$$2 == 2 * $$1 + 2 { print $$1, $$3 }' sampling.tsv | power-law

sampling-finding.txt = fill-in 'With Nc = 2N + 2, the initial amplitude 0.2 is stabilised with \
	periods up to (sampling-7-16.tsv) at N = 7, (sampling-15-32.tsv) at N = 15 and \
	(sampling-31-64.tsv) at N = 31, which is close to (sampling-law.tsv 1) N^(sampling-law.tsv 2). \
	With Nc = N + 1 the longest period at N = 15 is (sampling-15-16.tsv).'
