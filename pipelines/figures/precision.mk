precision.number = 4
precision.title = The digits that a design needs
precision.caption = The paper measures the precision that a design needs by the number of \
	digits in which the controllability (Kalman) matrix shows its full rank. That number is \
	plotted for Nc = N + 1 against (a) N and (b) N ln N, with our fit and the paper's. The two \
	lower curves belong to our Riccati solver, vs-care, which scales the problem first. They show \
	the fewest working digits in which it proves 14 digits of the solution P, and the digits of \
	its first approximation.
precision.differs = We confirm the paper's curve, but not that the design needs so many \
	digits. After scaling, the need hardly grows with N, and for equally spaced actuators the \
	Riccati equation splits into small independent equations.
precision.data = precision.tsv precision-fit.tsv

precision_rows = $(call sweep,precision-%.tsv,3 5 6 7 11 15 23 31 47 63,precision-row %)
precision.tsv = cat $(precision_rows)
precision-fit.tsv = precision-fit precision.tsv
