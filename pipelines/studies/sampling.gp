eval page(7, 3.3)
load 'thresholds.gp'
set multiplot layout 1, 2 margins 0.1, 0.98, 0.16, 0.91 spacing 0.11
H = '{/:Italic h}'

periods = '0.1 0.4 0.6 0.7'
run(i) = 'sampling-'.word(periods, i).'.vs'
set xlabel TIME; set xtics 5
set ylabel PERTURBATION
eval logarithmic('y'); set yrange [1e-13:10]; set ytics 1e3; unset mytics
set key bottom left
eval panel('a', N.' = 15')
plot for [i = 1:4] run(i) index 'name: energy' using 1:2 with lines \
        linetype word('7 3 5 4', i) + 0 title H.' = '.word(periods, i), \
    for [i = 1:4] for [once = 1:blew_up(run(i))] ending(run(i)) using 1:2 \
        with points linestyle BLOW_UP notitle, \
    keyentry with points linestyle BLOW_UP title 'blow-up'

set xlabel MODES
set logscale x; set xrange [2.6:36]; set xtics (3, 7, 11, 15, 23, 31)
set ylabel 'longest period '.H.' stabilised'
set format y '%h'; set yrange [0.1:6]; set ytics (0.1, 0.2, 0.5, 1, 2, 5)
set key bottom left
eval panel('b', 'from amplitude 0.2')
law = system('cat sampling-law.tsv')
c = word(law, 1) + 0.0; p = word(law, 2) + 0.0
eval 'plot '.by_modes('sampling.tsv', 2, 'linetype 1', pairs(2)).', ' \
    .by_modes('sampling.tsv', 1, 'linetype 2', pairs(1)) \
    .', c * x ** p with lines linestyle GUIDE ' \
    .'title replaced(sprintf("%.1f %s^{ %.1f}", c, N, p), "-", "−")'
unset multiplot
