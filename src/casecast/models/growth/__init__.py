"""What `pooled` and `ensemble` share: forecasts of the log growth of the next two weekly totals."""
