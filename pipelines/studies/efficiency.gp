eval page(7, 3.3)
load 'thresholds.gp'
set multiplot layout 1, 2 margins 0.11, 0.98, 0.16, 0.91 spacing 0.1

set xlabel TIME; set xtics 5
set ylabel 'energy since the start'
set key at graph 0.98, 0.77; set ytics 0.01
eval panel('a', 'state feedback')
plot 'flow-10-0.1.vs' index 'name: budget' using 1:(-$3) with lines linetype 4 title 'to the base flow', \
    '' index 'name: budget' using 1:2 with lines linetype 1 title 'removed', \
    '' index 'name: budget' using 1:5 with lines linetype 2 title 'work of the slots', \
    '' index 'name: budget' using 1:4 with lines linetype 5 title 'dissipated'

set xlabel 'amplitude'; set logscale x; set xrange [0.02:0.25]; set xtics (0.025, 0.05, 0.1, 0.2)
set ylabel 'efficiency'; set yrange [0:*]
set key default Left reverse font ",9" bottom left; set ytics 1
eval panel('b', '')
plot rows('efficiency.tsv', '$1 == 10') using 2:3 with linespoints linetype 1 title 'state feedback', \
    rows('efficiency.tsv', '$1 == "sheet"') using 2:3 with linespoints linetype 3 title 'compensator from the sheet'
unset multiplot
