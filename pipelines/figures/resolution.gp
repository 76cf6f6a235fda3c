eval page(7, 3.3)
figure = 'resolution'
tag(value) = '{/:Italic N} = '.value
load 'energies.gp'
