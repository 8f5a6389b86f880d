_target_: harlab.datasets.public.umafall.read_umafall
root: null
falls: impact    # an event around the hardest impact; trial labels all 15 s; none leaves them out
complete: false  # true keeps only the trials with all five positions
