eval page(7, 3.3)
figure = 'distance'
tag(value) = '{/:Italic b}_0 = '.value
load 'energies.gp'
