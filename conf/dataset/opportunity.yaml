_target_: harlab.datasets.public.opportunity.read_opportunity
root: null
