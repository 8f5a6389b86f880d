# Every combination of the values.
strategy: grid
