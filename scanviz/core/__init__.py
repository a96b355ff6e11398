"""What every layer shares: errors, messages, options and results."""
