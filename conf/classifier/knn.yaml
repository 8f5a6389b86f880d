# Weka's IBk with its defaults: one neighbour, on inputs scaled to 0…1.
_target_: harlab.learners.NearestNeighbours
neighbours: 1
max_rows: 20000
