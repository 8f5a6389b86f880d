# @package _global_
sweep:
  methods:
    - dataset=hasc,hapt,actrectut_walk,sim_labeling
    - method=labeling,aligned_labeling
    - protocol.forget=0,0.2,0.35
  alpha:
    - dataset=hasc,sim_labeling
    - method=labeling
    - protocol.downstream=false
    - method.alpha=1.5,2,2.5,3,4,5
  beta:
    - dataset=hasc,sim_labeling
    - method=labeling
    - protocol.downstream=false
    - method.beta=0.2,0.3,0.4,0.5,0.6,0.8
