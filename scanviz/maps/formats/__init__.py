"""One reader a map format.

GDAL is not used here: it picks a driver by a file's content, and follows the paths and URLs that
a file names. These readers see bytes in memory, and nothing else.
"""
