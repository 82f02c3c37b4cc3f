* Which of three plants to open, and how many tonnes each makes, to meet a demand of 95.5 at the least cost.
NAME          PLANTS
ROWS
 N  cost
 E  demand
 L  cap_a
 L  cap_b
 L  cap_c
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    open_a    cost               100   cap_a              -60
    open_b    cost               150   cap_b              -80
    open_c    cost                60   cap_c              -40
    MARKER    'MARKER'                 'INTEND'
    make_a    cost                 3   demand               1
    make_a    cap_a                1
    make_b    cost               2.5   demand               1
    make_b    cap_b                1
    make_c    cost                 4   demand               1
    make_c    cap_c                1
RHS
    RHS       demand            95.5
BOUNDS
 BV BND       open_a
 BV BND       open_b
 BV BND       open_c
ENDATA
