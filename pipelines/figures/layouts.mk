layouts.title = Aligned and staggered arrays
layouts.caption = The lower actuators stand (a) right under the upper ones, or (b) halfway between \
	them. With an even number of pairs, the staggered arrays cannot reach half of the wavenumber \
	Nc/2.
layouts.loads = channel.gp
layouts.data = setup.tsv \
	$(call sweep,layout-%.vs,aligned staggered,vs-model -N 7 --pairs 8 --offset 0.25 --layout %)
