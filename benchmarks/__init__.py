"""How fast Liftgate is, through its real parts. docs/performance.md has the method and the figures."""
