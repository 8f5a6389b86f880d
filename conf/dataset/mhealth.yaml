_target_: harlab.datasets.mhealth.read_mhealth
root: null
