eval page(7, 3.3)
figure = 'superposition'
tag(value) = '{/:Italic n}_0 = '.replaced(value, '-', '–')
weight(value) = value eq '1' ? 0.7 : 1.7
load 'energies.gp'
