"""What every result can do, what it can be set beside, its cautions, and how it prints."""
