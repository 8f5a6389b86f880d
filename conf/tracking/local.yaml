uri: null  # an MLflow server or database; null is $MLFLOW_TRACKING_URI, or else mlflow.db in `output`
experiment: harlab
