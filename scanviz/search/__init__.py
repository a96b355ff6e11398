"""The best window of one data set, or of many replicates."""
