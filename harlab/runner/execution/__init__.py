"""From jobs to results. Only this package knows joblib, Dask and the cache of parsed data."""
