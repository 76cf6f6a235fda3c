eval page(7, 3.3)
figure = 'wavenumber'
tag(value) = '{/:Italic n}_0 = '.value
load 'energies.gp'
