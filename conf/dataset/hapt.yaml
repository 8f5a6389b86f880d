_target_: harlab.datasets.public.hapt.read_hapt
root: null
transitions: false  # true adds the six postural transitions
