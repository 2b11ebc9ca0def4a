"""The register of lifting devices, for the fitter at the bench."""
