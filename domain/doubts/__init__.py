"""Entries that would bring a release forward and are hardly possible, or that other records contradict."""
