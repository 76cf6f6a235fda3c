eval page(9, 3.3)
load 'thresholds.gp'
set multiplot layout 1, 3 margins 0.08, 0.985, 0.16, 0.91 spacing 0.09
eval logarithmic('y')
unset mytics
M = '{/:Italic M}'

sensors = '2 4 6 7 16'
set xlabel TIME; set xtics 5
set ylabel PERTURBATION; set yrange [1e-12:1e12]; set ytics 1e4
set key top right samplen 1.2 width 1
eval panel('a', N.' = 7, linear')
plot for [i = 1:words(sensors)] 'observer-output-'.word(sensors, i).'.vs' index 'name: energy' \
        using 1:2 with lines linetype i title M.' = '.word(sensors, i), \
    'observer-state.vs' index 'name: energy' using 1:2 \
        with lines linetype 7 dashtype 2 title 'state'

modes = '3 7 15'
set xlabel 'sensor pairs '.M; set xrange [0:17]; set xtics 4
set ylabel 'peak energy / initial energy'; set yrange [0.3:1e15]; set ytics 1, 1e3
set key top center samplen 1.5
eval panel('b', 'linear')
plot for [i = 1:3] rows('observer-peaks.tsv', '$1 == '.word(modes, i)) using 2:5 \
    with linespoints linetype i title N.' = '.word(modes, i)

set ylabel AMPLITUDE; set yrange [2e-7:3]; set ytics 1e2
set key bottom right
eval panel('c', 'nonlinear')
apart(i) = sprintf('$2 + (strcol(5) eq "below" ? %g : 0)', 0.36 * (i - 1.5))
series(n, i) = thresholds(rows('observer.tsv', '$1 == '.n), apart(i), 3, 'linetype '.i, N.' = '.n) \
    .sprintf(', %s with lines linetype %d dashtype 2 notitle', \
             system(sprintf('cut -f 1 basin-%d-%d.tsv', n, 2 * n + 2)), i)
eval 'plot '.series(3, 1).', '.series(7, 2) \
    .', keyentry with lines linetype 7 dashtype 2 title "state"'
unset multiplot
