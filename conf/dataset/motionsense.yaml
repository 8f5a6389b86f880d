_target_: harlab.datasets.public.motionsense.read_motionsense
root: null
