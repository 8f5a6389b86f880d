_target_: harlab.datasets.opportunity.read_opportunity
root: null
