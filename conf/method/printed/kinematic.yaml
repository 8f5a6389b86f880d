# Zaman, Yli-Piipari and Hnat (2014), with every value that the paper gives. harlab's defaults are the same.
# Its sensors are those of method.positions=[any_arm,any_leg,any_trunk].
defaults:
  - /method/kinematic@_here_
  - _self_

window_s: 5.0
shift_s: null
classifier: c45
heading: true
