setup.number = 1
setup.title = The sheet and its actuators
setup.caption = One period of a displaced vortex sheet lies between two arrays of point \
	sources and sinks. Each array stands at a distance b₀ from the flat sheet. The fluid above and \
	the fluid below stream in opposite directions.
setup.differs = The paper's figure is a sketch. This one is drawn from a model with 12 pairs \
	of actuators.
setup.data = setup.vs setup.tsv
setup.loads = channel.gp

setup.vs = vs-model -N 31 --pairs 12 --offset 0.5 | \
	vs-simulate --open-loop --linear --amplitude 0.45 --time 0.1 --samples 1 | vs-energy --shape
setup.tsv = sheet-curves < setup.vs
