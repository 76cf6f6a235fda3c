# The picture at the top of the README: `make .github/headline.png` renews it.

UNLISTED += headline
headline.loads = channel.gp
headline.data = headline-free.vs distance-nonlinear-1.vs headline-free.tsv shape-nonlinear.tsv

headline-free.vs = vs-simulate $(call modal_design,-N 31 --pairs 64) --open-loop --time 2 --samples 40 | \
	vs-energy --shape
headline-free.tsv = sheet-curves < headline-free.vs

.github/headline.png: $(PICTURES)/headline.png
	cp $< $@
