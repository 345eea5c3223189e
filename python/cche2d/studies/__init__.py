"""Many runs of one model: ensembles and calibration."""
