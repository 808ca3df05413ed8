"""Many runs of one model: sweeps, uncertainty, shield sizing and advice."""
