# A small sweep. A point fails for as long as a file broken-AMPLITUDE lies among the streams.
points.tsv = gather $(call sweep,point-%.tsv,0.1 0.2 0.3,test ! -e broken-% && \
	vs-simulate $(call design,-N 3 --pairs 8) --amplitude % | $(summary))
