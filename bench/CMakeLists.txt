wadg_add_program(wadg-figures SOURCES paper/disk.c paper/main.c paper/quadrilaterals.c LINKS ${wadg_all_objects})
