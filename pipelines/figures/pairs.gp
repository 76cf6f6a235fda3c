eval page(7, 3.3)
figure = 'pairs'
tag(value) = '{/:Italic N_c} = '.value
alternative = 'nyquist'
alternative_title = 'Nyquist, offset'
inset_until = 0.6
tag_gap = 0.16
load 'energies.gp'
