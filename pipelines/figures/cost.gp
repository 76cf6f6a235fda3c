eval page(7, 3.3)
figure = 'cost'
tag(value) = '{/:Italic r} = '.value
floor_energy = 1e-16
load 'energies.gp'
