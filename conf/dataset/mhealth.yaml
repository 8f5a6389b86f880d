_target_: harlab.datasets.public.mhealth.read_mhealth
root: null
