# Lets a config say "override /hydra/launcher: joblib" without Hydra's plug-in. harlab reads it as parallel=joblib.
n_jobs: null
