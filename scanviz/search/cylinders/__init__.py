"""The search over cylinders: a window of regions times a run of periods."""
