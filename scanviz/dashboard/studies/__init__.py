"""What the Sizes and Diagrams pages share."""
