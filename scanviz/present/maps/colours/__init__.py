"""What colours the regions: scales, views of the data, and their course in time."""
