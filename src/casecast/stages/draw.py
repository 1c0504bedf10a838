"""The drawing stage, for a batch that is asked for each place's figures and tables."""
