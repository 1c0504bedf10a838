"""The SEIRD simulation on a population grid."""
