"""The simulated plant of `liftgate demo`. Every figure in it is made up."""
