setup.title = The sheet and its actuators
setup.caption = One period of a displaced vortex sheet between two arrays of sources and sinks, \
	each a distance b₀ from the flat sheet. The fluid above and the fluid below stream in opposite \
	directions.
setup.data = setup.vs setup.tsv
setup.loads = channel.gp

setup.vs = vs-model -N 31 --pairs 12 --offset 0.5 | \
	vs-simulate --open-loop --linear --amplitude 0.45 --time 0.1 --samples 1 | vs-energy --shape
setup.tsv = sheet-curves < setup.vs
