# @package _global_
# What "harlab compare" runs, unless it is told otherwise. With no data at all, sim_hasc is what is left.
sweep:
  - dataset=hasc,hapt,dsads,sim_hasc
  - method=multiscale,random_forest,sliding_window,response_time,ameva,kinematic,clock,majority
  - protocol=subject_out
  - protocol.max_folds=8
