eval page(7, 3.3)
load 'thresholds.gp'
set multiplot layout 1, 2 margins 0.1, 0.98, 0.16, 0.91 spacing 0.12
D = '{/:Italic d}'

moves = '0 0.04 0.06 0.08'
run(i) = 'placement-'.word(moves, i).'.vs'
set xlabel TIME; set xtics 5
set ylabel PERTURBATION
eval logarithmic('y'); set yrange [1e-13:10]; set ytics 1e3; unset mytics
set key bottom left
eval panel('a', N.' = 15')
plot for [i = 1:4] run(i) index 'name: energy' using 1:2 with lines \
        linetype word('7 3 5 4', i) + 0 title D.' = '.word(moves, i), \
    for [i = 1:4] for [once = 1:blew_up(run(i))] ending(run(i)) using 1:2 \
        with points linestyle BLOW_UP notitle, \
    keyentry with points linestyle BLOW_UP title 'blow-up'

set xlabel MODES
set logscale x; set xrange [4.2:36]; set xtics (5, 7, 11, 15, 23, 31)
set ylabel 'largest misplacement '.D.' stabilised'
set format y '%h'; set yrange [0.012:0.4]; set ytics (0.02, 0.05, 0.1, 0.2)
eval panel('b', '')
law = system('cat placement-law.tsv')
c = word(law, 1) + 0.0; p = word(law, 2) + 0.0

# The two kinds stand a little apart, and the draws are not joined.
series(kind, shift, i, title) = replaced(thresholds(rows('placement.tsv', '$1 == "'.kind.'"'), \
    '$2 * '.shift, 4, 'linetype '.i, title), 'linespoints', 'points')
eval 'plot '.series('linear', '0.98', 1, 'linear').', ' \
    .series('nonlinear', '1.02', 2, 'amplitude 0.2') \
    .', c * x ** p with lines linestyle GUIDE ' \
    .'title replaced(sprintf("%.1f %s^{ %.1f}", c, N, p), "-", "−")'
unset multiplot
