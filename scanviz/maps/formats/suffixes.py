"""The kinds of file that maps and neighbours are read from."""

JSON_SUFFIXES = (".geojson", ".topojson", ".json")
CENTRE_SUFFIXES = (".geo", ".coo", ".csv", ".tsv", ".txt")
SHAPEFILE_SUFFIXES = (".shp", ".shx", ".dbf", ".prj", ".cpg")
MAP_SUFFIXES = (*JSON_SUFFIXES, ".gpkg", ".zip", *SHAPEFILE_SUFFIXES, *CENTRE_SUFFIXES)
NEIGHBOUR_SUFFIXES = (".csv", ".tsv", ".txt", ".gal", ".mtr")
