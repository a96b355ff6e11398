"""Space-time scans: retrospective, prospective and replayed."""
