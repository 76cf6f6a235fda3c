eval page(7, 3.5)
load 'thresholds.gp'
set multiplot layout 1, 2 margins 0.1, 0.98, 0.15, 0.92 spacing 0.11

run(i) = 'actuation-'.word('15-linear 15-exact 31-linear 31-exact', i).'.vs'
name(i) = N.(i <= 2 ? ' = 15, ' : ' = 31, ').(i % 2 ? 'flat' : 'exact')
set xlabel TIME; set xtics 0.25
set ylabel PERTURBATION
set yrange [0:0.07]
set key bottom left
eval panel('a', 'from amplitude 0.2')
plot for [i = 1:4] run(i) index 'name: energy' using 1:2 with lines \
        linetype (i <= 2 ? 3 : 4) dashtype 1 + i % 2 linewidth (i % 2 ? 2.4 : 1.2) \
        title name(i), \
    for [i = 1:4] for [once = 1:blew_up(run(i))] ending(run(i)) using 1:2 \
        with points linestyle BLOW_UP notitle, \
    for [i = 1:4] for [once = 1:blew_up(run(i))] ending(run(i)) using 1:2:(name(i)) \
        with labels left offset 1.2, 0.3 font ',9' notitle, \
    keyentry with points linestyle BLOW_UP title 'blow-up'

set xlabel MODES
set logscale x; set xrange [2.6:36]; set xtics (3, 7, 15, 31)
set ylabel AMPLITUDE
set logscale y; set yrange [0.03:1.3]; set ytics (0.05, 0.1, 0.2, 0.5, 1)
eval panel('b', '')
eval 'plot '.by_modes('basin.tsv', 2, 'linetype 1 dashtype 2 pointtype 4', pairs(2).', flat').', ' \
    .by_modes('actuation.tsv', 2, 'linetype 1', pairs(2).', exact').', ' \
    .by_modes('basin.tsv', 1, 'linetype 2 dashtype 2 pointtype 6', pairs(1).', flat').', ' \
    .by_modes('actuation.tsv', 1, 'linetype 2', pairs(1).', exact')
unset multiplot
