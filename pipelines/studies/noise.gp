eval page(9, 3.3)
load 'thresholds.gp'
set multiplot layout 1, 3 margins 0.08, 0.985, 0.16, 0.91 spacing 0.09
eval logarithmic('y')
unset mytics
S = '{/:Italic S}'

levels = '0.005 0.001 0.0001'
run(i) = 'noise-'.word(levels, i).'.vs'
set xlabel TIME; set xrange [0:50]; set xtics 10
set ylabel PERTURBATION; set yrange [1e-8:100]; set ytics 100
set key top right samplen 1.2
eval panel('a', N.' = 3')
plot for [i = 1:3] run(i) index 'name: energy' using 1:2 with lines linetype i + 3 linewidth 1 \
        title S.' = '.word(levels, i), \
    for [i = 1:3] for [once = 1:blew_up(run(i))] ending(run(i)) using 1:2 \
        with points linestyle BLOW_UP notitle

modes = '3 5 7'
linear(i) = system(sprintf('cut -f 1 noise-linear-%s-8.tsv', word(modes, i))) + 0
eval logarithmic('x')
set xlabel 'noise '.S; set xrange [5e-7:5e-3]; set xtics 10; unset mxtics
set ylabel 'mean energy'; set yrange [1e-9:1]
set key bottom right samplen 2
eval panel('b', '8 pairs of sensors')
plot for [i = 1:3] factor = linear(i), factor * x**2 with lines linetype i dashtype 2 notitle, \
    for [i = 1:3] rows('noise.tsv', '$1 == '.word(modes, i)) using 3:4 with points linetype i \
        title N.' = '.word(modes, i), \
    keyentry with lines linetype 7 dashtype 2 title 'covariance'

set format x '%h'
set xlabel 'sensor pairs {/:Italic M}'; set xrange [0.85:38]; set xtics (1, 2, 4, 8, 16, 32)
set ylabel 'mean energy / '.S.'^2'; set yrange [10:1e10]; set ytics 100
set key top right
eval panel('c', 'covariance equation')
plot for [i = 1:3] rows('noise-linear.tsv', '$2 == '.word(modes, i)) using 3:4 \
    with linespoints linetype i title N.' = '.word(modes, i)
unset multiplot
