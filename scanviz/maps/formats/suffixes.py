"""The kinds of file that maps and neighbours are read from."""

JSON_SUFFIXES = (".geojson", ".topojson", ".json")
CENTRE_SUFFIXES = (".geo", ".coo", ".csv", ".tsv", ".txt")
SHAPEFILE_SUFFIXES = (".shp", ".shx", ".dbf", ".prj", ".cpg")
ARCHIVE_SUFFIXES = (".zip", ".gz")
MAP_SUFFIXES = (*JSON_SUFFIXES, ".gpkg", *ARCHIVE_SUFFIXES, *SHAPEFILE_SUFFIXES, *CENTRE_SUFFIXES)
NEIGHBOUR_SUFFIXES = (".csv", ".tsv", ".txt", ".gal", ".gwt", ".kwt", ".graph", ".adj", ".mtr")
