"""What travellers buy in the United States, and where."""
