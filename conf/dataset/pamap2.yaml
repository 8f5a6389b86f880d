_target_: harlab.datasets.pamap2.read_pamap2
root: null
optional: false  # true adds the activities outside the protocol
