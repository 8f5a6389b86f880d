backend: joblib
n_jobs: -1  # one worker per core; 1 runs everything in this process
