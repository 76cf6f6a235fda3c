precision.title = The digits that a design needs
precision.caption = For Nc = N + 1, against (a) N and (b) N ln N: the digits in which the Kalman \
	matrix shows its full rank, which is the paper’s measure, with our fit and the paper’s. \
	vs-care scales the problem instead. It starts from a solve in double precision, and the \
	fewest digits in which it can prove 14 of P hardly grow with N.
precision.data = precision.tsv precision-fit.tsv

precision_rows = $(call sweep,precision-%.tsv,3 5 6 7 11 15 23 31 47 63,precision-row %)
precision.tsv = cat $(precision_rows)
precision-fit.tsv = precision-fit precision.tsv
