PAGE_WIDTH = 8; PAGE_HEIGHT = 2.65
eval page(PAGE_WIDTH, PAGE_HEIGHT)
load 'field.gp'
set multiplot
eval both_layers(1.05)

set object rectangle from graph 0, 0 to graph 1, 1 back fillcolor '#0b0a1f' fillstyle solid noborder
eval place(0.1, 0.1, HALF_PAGE, 0.48)
eval heading('{/:Bold A vortex sheet} steepens and turns singular')
plot for [i = 0:3] 'headline-free.tsv' index 9 * i using 2:3 \
    with lines linecolor palette cb 1 + 0.5 * i linewidth 0.9 + 0.2 * i
eval place(4.05, 0.1, HALF_PAGE, 0.48)
eval heading('Feedback flattens it')
plot for [i = 0:3] 'shape-nonlinear.tsv' index i using 2:3 \
    with lines linecolor palette cb 1 + 0.5 * i linewidth 0.9 + 0.2 * i
unset multiplot
