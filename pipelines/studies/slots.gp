eval page(7, 3.3)
load 'thresholds.gp'
set multiplot layout 1, 2 margins 0.1, 0.98, 0.16, 0.91 spacing 0.12
counts = system('cut -f 1 slots.tsv | uniq')
eval logarithmic('y'); unset mytics

set xlabel TIME; set xtics 5
set ylabel 'energy of the waves'
set key bottom left samplen 1.2
eval panel('a', 'from amplitude 0.1')
plot for [i = 1:words(counts)] 'flow-'.word(counts, i).'-0.1.vs' index 'name: energy' using 1:2 \
    with lines linetype i title word(counts, i).' pairs'

set xlabel 'amplitude'; set logscale x; set xrange [0.02:0.25]; set xtics (0.025, 0.05, 0.1, 0.2)
set ylabel 'share of the energy that is left'
unset key
eval panel('b', 'held below the line')
plot 0.01 with lines linestyle GUIDE, \
    for [i = 1:words(counts)] rows('slots.tsv', '$1 == '.word(counts, i)) using 2:3 with linespoints linetype i
unset multiplot
