"""What `casecast train` does. Only `descent` needs PyTorch."""
