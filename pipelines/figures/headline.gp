eval page(8, 3.2)
set multiplot

load 'channel.gp'
set size noratio
set lmargin at screen 0.08
set rmargin at screen 0.56
set yrange [-0.4:0.4]
set ytics 0.3
unset key
start = 'with lines linestyle GUIDE linewidth 1.5'

set bmargin at screen 0.6
set tmargin at screen 0.9
unset xlabel
set xtics ('' 0, '' pi, '' 2 * pi)
eval panel('a', 'Left alone, the sheet steepens and turns singular')
plot 'headline-free.tsv' index 0 using 2:3 @start, \
     for [i = 1:3] '' index 9 * i using 2:3 with lines linetype 2 linewidth 0.7 * i

set bmargin at screen 0.16
set tmargin at screen 0.46
set xlabel '{/:Italic x}' offset 0, 0.4
set xtics ('0' 0, 'π' pi, '2π' 2 * pi)
eval panel('b', 'With feedback it flattens')
plot 'shape-nonlinear.tsv' index 0 using 2:3 @start, \
     for [i = 1:4] '' index i using 2:3 with lines linetype 1 linewidth 0.55 * i

set lmargin at screen 0.67
set rmargin at screen 0.98
set tmargin at screen 0.9
set xrange [0:10]
set yrange [1e-8:3]
set xtics autofreq
set ytics 100
unset mytics
eval logarithmic('y')
set xlabel TIME
set ylabel PERTURBATION rotate by 90
set grid
set key top right samplen 1.5
eval panel('c', '31 wavenumbers, 64 pairs')
plot 'headline-free.vs' index 'name: energy' with lines linetype 2 linewidth 2 title 'no control', \
     'distance-nonlinear-1.vs' index 'name: energy' with lines linetype 1 linewidth 2 \
         title 'feedback', \
     ending('headline-free.vs') with points linestyle BLOW_UP title 'blow-up'
unset multiplot
