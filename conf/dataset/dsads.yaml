_target_: harlab.datasets.public.dsads.read_dsads
root: null
keep_copies: false  # p8's rowing and jumping are p4's recordings
segments: null      # 30 reads the first half of each activity
