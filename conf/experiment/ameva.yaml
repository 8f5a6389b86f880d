# @package _global_
# The paper trained on the people whom it tested, which `personal` repeats.
sweep:
  methods:
    - dataset=hasc,hapt,dsads,sim_ameva
    - method=ameva,ameva_network,ameva_tree
    - protocol=personal,subject_out
    - protocol.train_share=0.5
    - protocol.folds=8
    - method.search=single_pass,greedy
  unknown:
    - dataset=hasc
    - method=ameva
    - method.leave_out=stay,walk,jog,skip,stUp,stDown
    - method.unknown_threshold=0.7
  barometer:
    - dataset=stairs_lift,sim_ameva
    - method=ameva,ameva_network
    - protocol=personal
    - protocol.train_share=0.5
    - method.barometer=true,false
