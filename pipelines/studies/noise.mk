STUDIES += noise
PRACTICAL += noise
noise.title = Noise in the sensors
noise.caption = The control acts on the estimate of a Kalman filter with M pairs of sensors, and \
	each reading has white noise of spectral density S². The sheet is flat at first, and \
	Nc = 2N + 2. Panel (a) shows nonlinear runs at N = 3 with M = 8. Panel (b) shows their mean \
	energy from t = 10 to 200, beside the covariance equation of the linear loop. A series ends \
	where the next run blew up. Panel (c) shows the solution of that equation, which is \
	proportional to S².
noise.conclusion = Sensor noise keeps the sheet in motion, and twice as many sensors only halve \
	its energy. Each further wavenumber that is controlled calls for much quieter sensors.
noise.loads = thresholds.gp
noise.data = $(noise_runs) noise.tsv noise-linear.tsv

# $(call noise_run,N,SENSORS). The designs are those of the study observer.
noise_run = vs-simulate $(call observer_design,$1,$2) --amplitude 0 --digits 2 --samples 400

noise_runs = $(call sweep,noise-%.vs,0.0001 0.001 0.005, \
	$(call noise_run,3,8) --sensor-noise % --time 50 | vs-energy)

noise_nonlinear = $(call sweep,noise-$1-$2-%.tsv,$3,$(noise_run) --sensor-noise % --time 200 | \
	vs-energy | vs-show outcome energy --digits 6 --csv | late-energy 10)
noise.tsv = gather $(call noise_nonlinear,3,8,1e-5 1e-4 3e-4 1e-3 2e-3 5e-3) \
	$(call noise_nonlinear,5,8,1e-6 1e-5 1e-4 2e-4 5e-4) \
	$(call noise_nonlinear,7,8,1e-6 3e-6 1e-5 2e-5 5e-5 1e-4)

noise_linear = $(call sweep,noise-linear-$1-%.tsv,$2, \
	noisy-energy $$(firstword $$(call observer_design,$1,%)))
noise-linear.tsv = gather $(call noise_linear,3,1 2 3 4 6 8 16 32) \
	$(call noise_linear,5,2 3 4 5 6 8 16 32) $(call noise_linear,7,3 4 5 6 7 8 16 32)

# The largest noise that was tried and caused no blow-up.
noise_limit = grep ^$1 noise.tsv | grep -v NaN | cut -f 3 | tail -n 1
noise-limit-3.tsv = $(call noise_limit,3)
noise-limit-7.tsv = $(call noise_limit,7)

noise-finding.txt = fill-in 'Under noise of spectral density S², the linear loop with 8 pairs of \
	sensors keeps the mean energy (noise-linear-3-8.tsv 1) S² at N = 3, and (noise-linear-7-8.tsv 1) S² at N = 7. \
	With 32 pairs that is (noise-linear-3-32.tsv 1) S² and (noise-linear-7-32.tsv 1) S². With 8 \
	pairs the nonlinear sheet lasts until t = 200 under noise up to S = (noise-limit-3.tsv 1) at \
	N = 3, and (noise-limit-7.tsv 1) at N = 7.'
