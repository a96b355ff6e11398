"""Programs written for a release, and what that release answered. See README.md."""
