# @package _global_
# A small sweep that needs no download.
sweep:
  - dataset=sim_hasc
  - method=sliding_window,response_time
  - method.window_s=1.28,2.56
