poles.title = Poles without and with feedback
poles.caption = The eigenvalues nearest zero for N = 31 and Nc = 32, four to a wavenumber; all are \
	real. Feedback leaves the decaying pair of each wavenumber in place, and moves the growing \
	pair to its mirror image or a little beyond.
poles.data = poles.vs

poles.vs = vs-eig $(call design,-N 31 --pairs 32)
