_target_: harlab.datasets.public.utd_mhad.read_utd_mhad
root: null
worn_at: right_wrist  # or right_thigh, for actions 22 to 27
