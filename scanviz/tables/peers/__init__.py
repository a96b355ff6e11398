"""SaTScan's and FleXScan's files."""
