_target_: harlab.methods.multiscale.Multiscale
steadiness: 1.0     # 0 follows every frame; more switches later, and less often by mistake
scales_s: null      # the windows; null is [0.32, 0.64, 1.28, 2.56, 5.12]
shift_s: 0.16
positions: null
trees: 50
max_rows: 30000     # about how many frames it is trained on
use_mounting: true  # false ignores the sensors' direction even where all people wear them alike
