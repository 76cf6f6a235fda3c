# vs-stream 1
# history: vs-pack 'A=[0 1; 0 0]' 'B=[0; 1]' 'Q=[1234.5 0; 0 2.5e-3]' R=1
# history: vs-care --digits 12

# name: A
# type: matrix
# rows: 2
# columns: 2
0 1
0 0


# name: B
# type: matrix
# rows: 2
# columns: 1
0
1


# name: Q
# type: matrix
# rows: 2
# columns: 2
1234.5 0
0 2.5e-3


# name: R
# type: scalar
1


# made-by: vs-care
# sources: design_time=none design_weight=none A=b175089d10f5 B=f86dc42f29ad E=none Q=a309a956cc89 R=a4d3ba2427cb S=none
# more-digits: vs-care --digits
# guard: 3
# digits: 12
# name: P
# type: matrix
# rows: 2
# columns: 2
294.537803492484 35.13545218152173
35.13545218152173 8.382923378096895


# made-by: vs-care
# sources: design_time=none design_weight=none A=b175089d10f5 B=f86dc42f29ad E=none Q=a309a956cc89 R=a4d3ba2427cb S=none
# name: care_residual
# type: scalar
6.54e-24


# made-by: vs-care
# sources: design_time=none design_weight=none A=b175089d10f5 B=f86dc42f29ad E=none Q=a309a956cc89 R=a4d3ba2427cb S=none
# name: care_error
# type: scalar
5e-16


# made-by: vs-care
# sources: design_time=none design_weight=none A=b175089d10f5 B=f86dc42f29ad E=none Q=a309a956cc89 R=a4d3ba2427cb S=none
# name: care_data_error
# type: scalar
0


# made-by: vs-care
# sources: design_time=none design_weight=none A=b175089d10f5 B=f86dc42f29ad E=none Q=a309a956cc89 R=a4d3ba2427cb S=none
# name: care_blocks
# type: scalar
1


# made-by: vs-care
# sources: design_time=none design_weight=none A=b175089d10f5 B=f86dc42f29ad E=none Q=a309a956cc89 R=a4d3ba2427cb S=none
# name: care_start_digits
# type: scalar
16


# end
