"""The extent of hotspots: a limit on their size, their strongest parts, and their edge."""
