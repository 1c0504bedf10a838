"""One module a model, all behind the contract in `interface`."""
