backend: dask
n_jobs: -1     # the size of the local cluster
address: null  # a running scheduler to use instead, such as tcp://127.0.0.1:8786
