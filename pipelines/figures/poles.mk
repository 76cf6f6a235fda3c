poles.number = 5
poles.title = Poles without and with feedback
poles.caption = These are the eigenvalues nearest to zero for N = 31 and Nc = 32. There are \
	four for each wavenumber, and all are real. Feedback leaves the decaying pair of each \
	wavenumber in place, and moves the growing pair into the left half-plane.
poles.differs = In the paper the growing poles about keep their size as they change sign. Here \
	that holds from wavenumber 2 on, but the pair of wavenumber 1 moves well beyond its mirror \
	image. The paper also calls this closed loop weakly non-normal, and for Nc = 32 it is very far \
	from normal.
poles.data = poles.vs

poles.vs = vs-eig $(call design,-N 31 --pairs 32) --digits 15
