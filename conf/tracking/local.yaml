uri: null  # any MLflow tracking URI; null is the SQLite file mlflow.db in `output`
experiment: harlab
