# @package _global_
sweep:
  methods:  # Tables 4 to 7. The paper's people forgot 32, 7 and 38 % of what they did.
    - &data dataset=actrectut_walk,hasc,hapt,sim_labeling
    - method=printed/labeling,labeling,aligned_labeling
    - &forget protocol.forget=0.2
    - &svm protocol.recogniser=personal_svm
    - &folds protocol.downstream_folds=5
  open_values:  # the scale of α is not given, and the penalties are given in two ways
    - *data
    - method=printed/labeling
    - *forget
    - *svm
    - *folds
    - method.alpha_unit=16,32
    - method.penalties=printed,explained
  forgetting:
    - *data
    - method=labeling,aligned_labeling
    - protocol.downstream=false
    - protocol.forget=0,0.2,0.35
  strangers:  # a forest that is trained on the labels, and tested on other people
    - *data
    - method=labeling,aligned_labeling
    - *forget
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
