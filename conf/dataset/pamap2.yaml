_target_: harlab.datasets.public.pamap2.read_pamap2
root: null
optional: false  # true adds the activities outside the protocol
