eval page(6, 3.4)
load 'channel.gp'
b0 = entry('setup.vs', 'distance') + 0
set yrange [-1.4 * b0:1.4 * b0]
set ytics ('−{/:Italic b}_0' -b0, '0' 0, '{/:Italic b}_0' b0)
set key below horizontal

set arrow from 1.9, 0.62 to 0.9, 0.62 filled linestyle GUIDE linewidth 1.5
set arrow from 0.9, -0.62 to 1.9, -0.62 filled linestyle GUIDE linewidth 1.5
set label '{/:Italic u} = −1/2' at 2, 0.62
set label '{/:Italic u} = +1/2' at 2, -0.62
set label '{/:Italic z}(γ, {/:Italic t})' at 3.75, 0.36 textcolor linetype 1
set label 'upper array: {/:Italic g}_1, {/:Italic g}_3, …' at pi, 1.21 * b0 center
set label 'lower array: {/:Italic g}_2, {/:Italic g}_4, …' at pi, -1.21 * b0 center

plot for [side in '1 -1'] side * b0 linestyle GUIDE dashtype 2 notitle, \
     'setup.tsv' index 0 using 2:3 with lines linetype 1 linewidth 2.5 title 'vortex sheet', \
     0 linetype 7 linewidth 0.8 title 'flat sheet', \
     'setup.vs' index 'name: actuators' with points linetype 2 pointsize 1.3 * dot \
         title 'source or sink'
