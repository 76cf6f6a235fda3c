layouts.number = 3
layouts.title = Aligned and staggered arrays
layouts.caption = The lower actuators stand (a) directly under the upper ones, or (b) halfway \
	between them. With an even number Nc of pairs, the staggered layout leaves half of the modes \
	of wavenumber Nc/2 uncontrollable.
layouts.differs = The paper finds that staggered arrays lose controllability for any Nc. We \
	find the loss only when Nc is even.
layouts.loads = channel.gp
layouts.data = setup.tsv \
	$(call sweep,layout-%.vs,aligned staggered,vs-model -N 7 --pairs 8 --offset 0.25 --layout %)
