"""Speed and quality against peers, measured in one run: `python -m benchmarks [NAME...]`."""
