"""The register of lifting devices."""
