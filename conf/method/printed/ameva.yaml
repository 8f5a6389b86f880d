# Álvarez de la Concepción et al. (2013), with every value that the paper gives. harlab's defaults are the same.
defaults:
  - /method/ameva@_here_
  - _self_

window_s: 5.0
barometer: true
pressure_ends_s: 0.0
search: single_pass
